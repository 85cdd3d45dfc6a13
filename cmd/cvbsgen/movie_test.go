package main

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"image/png"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

// A ramp from black to white has about 700 pixels, and only 220 codes in 8 bits.
func TestDecodeToMoreBits(t *testing.T) {
	inTempDir(t)
	must(t, "generate -n 1 -p ramp -t f32 -o ramp.wav")
	for depth, finer := range map[string]int{"10": 4, "16": 256} {
		header, frame, _ := bytes.Cut(must(t, "decode ramp.wav -o - --depth "+depth), []byte("\nFRAME\n"))
		assert.Contains(t, string(header), " It A59:54 C422p"+depth+" ")
		require.Len(t, frame, 2*2*720*576)
		code := func(i int) int { return int(binary.LittleEndian.Uint16(frame[2*i:])) }
		var row []int
		for x := range 720 {
			row = append(row, code(100*720+x))
		}
		assert.InDelta(t, 16*finer, row[2], 0.3*float64(finer), "blanking")
		assert.InDelta(t, 235*finer, slices.Max(row), 0.6*float64(finer), "white")
		assert.InDelta(t, 128*finer, code(720*576+100*360+180), 0.3*float64(finer), "Cb")
		assert.Greater(t, len(slices.Compact(row)), 600)
	}
	for _, flags := range []string{"", " --square-pixels"} {
		must(t, "decode ramp.wav --depth 16 -o ramp.png"+flags)
		img, err := png.Decode(bytes.NewReader(read(t, "ramp.png")))
		require.NoError(t, err)
		var greens []uint32
		for x := range img.Bounds().Dx() {
			_, green, _, _ := img.At(x, 100).RGBA()
			greens = append(greens, green)
		}
		assert.InDelta(t, 0xffff, slices.Max(greens), 300)
		assert.Greater(t, len(slices.Compact(greens)), 600)
	}
	checkRefusals(t, []refusal{
		{"decode ramp.wav --depth 12 -o a.y4m", 2, "--depth 8, 10 or 16"},
		{"decode ramp.wav --depth 16 -o a.mp4", 2, "write .mkv or .y4m"},
		{"decode ramp.wav -o a.avi", 2, ".mp4 or .mkv"},
		{"decode ramp.wav -o nowhere/a.mp4", 1, "nowhere/a.mp4"},
	})
}

// streamsOf returns what ffprobe says of each stream.
func streamsOf(t *testing.T, path string) []map[string]any {
	var report struct{ Streams []map[string]any }
	out := testkit.Run(t, "ffprobe", "-v", "error", "-count_frames", "-show_streams", "-of", "json", "file:"+path)
	require.NoError(t, json.Unmarshal(out, &report))
	return report.Streams
}

func TestFFmpegWritesMoviesWithTheirShapeOrderAndColour(t *testing.T) {
	testkit.Need(t, "ffmpeg", "ffprobe")
	inTempDir(t)
	x264 := testkit.Run(t, "ffmpeg", "-h", "encoder=libx264")
	const top, bottom, progressive = "1,1", "1,0", "0,0"
	for _, c := range []struct{ standard, output, codec, pixels, shape, rate, order, colour string }{
		{"pal", "a:b.mp4", "h264", "yuv420p", "59:54", "25/1", top, "bt470bg"},
		{"ntsc", "a.mkv", "h264", "yuv420p", "10:11", "30000/1001", top, "smpte170m"},
		{"pal-m", "a.mp4 --depth 10", "h264", "yuv422p10le", "10:11", "30000/1001", top, "smpte170m"},
		{"secam", "a.mkv --depth 16", "ffv1", "yuv422p16le", "59:54", "25/1", top, "bt470bg"},
		{"pal-288p", "a.MP4", "h264", "yuv420p", "59:108", "15625/312", progressive, "bt470bg"},
		{"405", "a.mp4", "h264", "yuv420p", "31:40", "25/1", bottom, "bt470bg"},
	} {
		must(t, "generate -n 3 -o a.wav -s "+c.standard)
		if c.pixels == "yuv422p10le" && !bytes.Contains(x264, []byte(c.pixels)) {
			checkRefusals(t, []refusal{{"decode a.wav -o " + c.output, 1, "no libx264 for 10 bits"}})
			continue
		}
		must(t, "decode a.wav -o "+c.output)
		path := strings.Fields(c.output)[0]
		streams := streamsOf(t, path)
		require.Len(t, streams, 1, c)
		for key, want := range map[string]string{
			"codec_name": c.codec, "pix_fmt": c.pixels, "sample_aspect_ratio": c.shape, "r_frame_rate": c.rate,
			"color_range": "tv", "color_space": c.colour, "color_primaries": c.colour, "nb_read_frames": "3",
		} {
			assert.Equal(t, want, streams[0][key], "%s of %v", key, c)
		}
		frames := string(testkit.Run(t, "ffprobe", "-v", "error", "-read_intervals", "%+#1",
			"-show_entries", "frame=interlaced_frame,top_field_first", "-of", "csv=p=0", "file:"+path))
		assert.Equal(t, c.order, frames[:3], "interlaced, and top field first, in %v", c)
		if c.standard != "405" {
			assertBarsInPNG(t, testkit.FFmpeg(t, "-i", "file:"+path, "-frames:v", "1", "-sws_flags", "accurate_rnd",
				"-pix_fmt", "rgb24", "-c:v", "png", "-f", "image2pipe", "-"), 0.025, c.standard)
		}
		require.NoError(t, os.Remove(path))
	}
	assert.Equal(t, []string{"a.wav"}, filesHere(t))
}

func TestFFmpegWritesMoviesWithTheSignalsSound(t *testing.T) {
	testkit.Need(t, "ffmpeg", "ffprobe")
	inTempDir(t)
	must(t, "generate -n 6 -r 16M --rf i --sound tone -o a.sigmf")
	must(t, "decode a.sigmf -o a.mkv --depth 10 --sound a.wav")
	samples := func(path string) []byte { return testkit.FFmpeg(t, "-i", path, "-vn", "-f", "s16le", "-") }
	want := samples("a.wav")
	require.Len(t, want, 6*2*48000/25)
	assert.True(t, bytes.Equal(want, samples("a.mkv")), "FLAC loses nothing")

	must(t, "decode a.sigmf -o a.mp4")
	assert.Equal(t, "aac", streamsOf(t, "a.mp4")[1]["codec_name"])
	got := samples("a.mp4")
	var miss, power float64
	for i := 4000; i < len(want)-4000; i += 2 {
		a := float64(int16(binary.LittleEndian.Uint16(want[i:])))
		b := float64(int16(binary.LittleEndian.Uint16(got[i:])))
		miss, power = miss+(a-b)*(a-b), power+a*a
	}
	assert.Less(t, miss, power/100, "the same tone, in the same phase")
	assert.ElementsMatch(t, []string{"a.mkv", "a.mp4", "a.wav", "a.sigmf-data", "a.sigmf-meta"}, filesHere(t))
}

func TestAMovieThatCannotBeWrittenLeavesTheOldOne(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the stand-in for ffmpeg is a shell script")
	}
	inTempDir(t)
	must(t, "generate -n 2 -o a.wav")
	write(t, "a.mp4", []byte("precious"))
	programs := t.TempDir()
	t.Setenv("PATH", programs)
	checkRefusals(t, []refusal{{"decode a.wav -o a.mp4", 1, "install the ffmpeg package, or write Y4M"}})
	const hasH264 = `[ "$2" = -h ] && echo 'formats: yuv420p yuv422p' && exit` + "\n"
	for script, says := range map[string]string{
		"echo ' mpeg4 '": "has no libx264",
		hasH264 + "echo '[error] No space left on device' >&2; exit 1":            "No space left",
		hasH264 + "/bin/cat >/dev/null; echo '[error] Error writing trailer' >&2": "writing trailer",
		hasH264 + "exit 0": "stopped early",
	} {
		require.NoError(t, os.WriteFile(filepath.Join(programs, "ffmpeg"), []byte("#!/bin/sh\n"+script), 0o700))
		checkRefusals(t, []refusal{{"decode a.wav -o a.mp4", 1, says}})
	}
	assert.Equal(t, "precious", string(read(t, "a.mp4")))
}
