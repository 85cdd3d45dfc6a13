package main

import (
	"bytes"
	"encoding/json"
	"image"
	"image/png"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

func readPNG(t *testing.T, data []byte) image.Image {
	img, err := png.Decode(bytes.NewReader(data))
	require.NoError(t, err)
	return img
}

func rgbAt(img image.Image, x, y int) []float64 {
	r, g, b, _ := img.At(x, y).RGBA()
	return []float64{float64(r) / 65535, float64(g) / 65535, float64(b) / 65535}
}

func TestDecodeToPNG(t *testing.T) {
	inTempDir(t)
	must(t, "generate -s ntsc -t u8 -n 3 -o a.wav")
	must(t, "decode a.wav -o one.png")
	must(t, "decode a.wav -o f%02d.png --square-pixels")
	assert.Equal(t, []string{"a.wav", "f01.png", "f02.png", "f03.png", "one.png"}, filesHere(t))
	assert.Equal(t, image.Rect(0, 0, 648, 480), readPNG(t, read(t, "f03.png")).Bounds())

	img := readPNG(t, read(t, "one.png"))
	require.Equal(t, image.Rect(0, 0, 720, 480), img.Bounds())
	for bar, want := range testkit.Bars {
		assert.InDeltaSlice(t, want[:], rgbAt(img, 47+89*bar, 240), 0.015)
	}
}

func TestFFmpegReadsOurY4M(t *testing.T) {
	inTempDir(t)
	for name, want := range map[string]string{
		"pal":  "720,576,59:54,yuv422p,tv,tt,25/1,2\n",
		"ntsc": "720,480,10:11,yuv422p,tv,tt,30000/1001,2\n",
	} {
		r := try(must(t, "generate -n 2 -o - -s "+name), "decode - -o -")
		require.Equal(t, result{out: r.out}, r)
		write(t, "a.y4m", r.out)
		const entries = "stream=width,height,sample_aspect_ratio,pix_fmt,color_range,field_order," +
			"r_frame_rate,nb_read_frames"
		assert.Equal(t, want, string(testkit.Run(t, "ffprobe", "-v", "error", "-count_frames", "-of", "csv=p=0",
			"-show_entries", entries, "a.y4m")))
		img := readPNG(t, testkit.FFmpeg(t, "-i", "a.y4m", "-frames:v", "1",
			"-sws_flags", "accurate_rnd+full_chroma_int", "-f", "apng", "-"))
		for bar, want := range testkit.Bars {
			assert.InDeltaSlice(t, want[:], rgbAt(img, 50+88*bar, 240), 0.01, name)
		}
	}
}

func TestVideoKeepsItsRowsAndItsOrderOfTime(t *testing.T) {
	for name, v := range map[string]testkit.Video{
		"mono-625": {Height: 576, Tags: "F25:1 It Cmono"},
		"mono-525": {Height: 480, Tags: "F30000:1001 It Cmono"},
	} {
		v.Width, v.Frames, v.Code = 720, 2, func(n, _, _, y int) int { return 16 + y%101 + 100*n }
		signal := try(v.Bytes(), "generate - -o - -s "+name)
		video := try(signal.out, "decode - -o -").out
		for n, frame := range bytes.Split(video, []byte("FRAME\n"))[1:] {
			for y := range v.Height {
				x := 100
				if y == 0 {
					x = 600 // the first row may be only the second half of a line
				}
				require.EqualValues(t, v.Code(n, 0, 0, y), frame[720*y+x], "%s row %d", name, y)
			}
		}
		assert.Equal(t, 2, bytes.Count(video, []byte("FRAME\n")))
	}
}

func TestDecodeSaysWhatItSkipped(t *testing.T) {
	signal := must(t, "generate -r 16M -n 5 -o - --container raw")
	clear(signal[2*700_000 : 2*1_500_000])
	r := try(signal, "decode - -r 16M -o -")
	assert.Equal(t, exitSuccess, r.code)
	assert.Regexp(t, `no sync from 0\.0437\d s to 0\.093\d\d s.\n.*skipped 2 frames`, r.errors)
}

func TestDecodeSaysWhenItFindsNoColour(t *testing.T) {
	r := try(must(t, "generate -n 2 -o -"), "decode - -s secam -o -")
	assert.Contains(t, r.errors, "found no secam colour in 2 frames")
}

func TestMeasure(t *testing.T) {
	inTempDir(t)
	must(t, "generate -n 4 -o good.wav")
	assert.Regexp(t, `(?m)^sync_width +4700.0 +4700.0 +±200 +ns +pass$`, string(must(t, "measure good.wav")))
	assert.Regexp(t, `(?m)^313.5 +broad +broad +27300.0 +pass$`, string(must(t, "measure good.wav --pulses")))

	var report struct {
		Standard     string
		Pass         bool
		Measurements []map[string]any
	}
	require.NoError(t, json.Unmarshal(must(t, "measure good.wav --json"), &report))
	assert.Equal(t, "pal", report.Standard)
	assert.True(t, report.Pass)
	for name, unit := range map[string]string{
		"line_frequency": "Hz", "subcarrier_frequency": "Hz",
		"sync_width": "ns", "sync_rise_time": "ns", "sch_phase": "degrees",
	} {
		i := slices.IndexFunc(report.Measurements, func(m map[string]any) bool { return m["name"] == name })
		m := report.Measurements[i]
		assert.Subset(t, m, map[string]any{"unit": unit, "pass": true})
		assert.InDelta(t, m["nominal"], m["value"], 0.5)
		assert.Positive(t, m["tolerance"])
	}

	r := try(nil, "measure good.wav -r 17.735M --json")
	assert.Equal(t, exitFailure, r.code)
	assert.Contains(t, r.errors, "good.wav is out of tolerance in line_frequency")
	assert.Contains(t, string(r.out), `"pass": false`)

	raw := must(t, "generate -n 2 -t u8 -o - --container raw")
	assert.Regexp(t, `sync_level +- .*unknown`, string(try(raw, "measure - -t u8 -r 17734475").out))
	assert.Regexp(t, `sync_level +-(300|299).*pass`,
		string(try(raw, "measure - -t u8 -r 4fsc -s pal --levels full").out))
}

// ink returns the box around the pixels of the trace's colour within a part of a drawing.
func ink(img image.Image, part image.Rectangle) (box image.Rectangle) {
	for y := part.Min.Y; y < part.Max.Y; y++ {
		for x := part.Min.X; x < part.Max.X; x++ {
			if c := rgbAt(img, x, y); c[2] > c[0]+0.15 {
				box = box.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	return box
}

func TestScope(t *testing.T) {
	inTempDir(t)
	for _, name := range []string{"pal", "ntsc", "secam"} {
		must(t, "generate -n 1 -o a.wav -s "+name)
		for _, view := range []string{"waveform", "line", "field", "vector", "spectrum"} {
			img := readPNG(t, must(t, "scope a.wav -o - --view "+view))
			assert.Greater(t, ink(img, img.Bounds()).Dy(), img.Bounds().Dy()/2, "%s %s", name, view)
		}
		cross := readPNG(t, must(t, "scope a.wav -o - --view pulse-cross"))
		assert.Less(t, rgbAt(cross, 660, 200)[1], 0.02, "sync is black, right of the middle")
		assert.Greater(t, rgbAt(cross, 860, 200)[1], 0.7, "and the white bar after it")
	}

	// White stands 7/3 as far above blanking as sync lies below it.
	must(t, "generate -n 1 -p white -s mono-625 -o a.wav")
	img := readPNG(t, must(t, "scope a.wav -o - --line 100 --from 0 --to 20"))
	level := func(x int) float64 { return float64(ink(img, image.Rect(x, 0, x+1, 640)).Min.Y) }
	assert.InDelta(t, 7.0/3, (level(500)-level(1000))/(level(200)-level(500)), 0.03)

	// 100 % bars reach 4/3 as far as 75 % bars.
	height := func(spec string) float64 {
		img := readPNG(t, try(must(t, "generate -n 1 -o - -p "+spec), "scope - --view vector -o -").out)
		return float64(ink(img, img.Bounds()).Dy())
	}
	assert.InDelta(t, 4.0/3, height("bars100")/height("bars"), 0.02)
}

func TestBadInputToTheReadingCommands(t *testing.T) {
	inTempDir(t)
	must(t, "generate -n 1 -o pal.wav")
	must(t, "generate -n 1 -s mono-625 -o mono.raw")
	write(t, "quiet.raw", make([]byte, 4e6))
	write(t, "cut.wav", read(t, "pal.wav")[:1e6])
	write(t, "old.png", []byte("precious"))
	checkRefusals(t, []refusal{
		{"decode -o old.png", 2, "takes one signal"},
		{"decode pal.wav", 2, "-o picture.png"},
		{"decode pal.wav -o a.avi", 2, "ffmpeg"},
		{"decode pal.wav -o old.png -n 2", 2, "%03d"},
		{"decode pal.wav -o old.png -m delay-lime", 2, "Did you mean delay-line?"},
		{"decode old.png -o old.png", 2, "same file"},
		{"decode mono.raw -o old.png", 2, "--rate"},
		{"decode mono.raw -o old.png -r 4fsc", 2, "--standard"},
		{"decode pal.wav -o old.png -m comb", 1, "choose from"},
		{"decode pal.wav -o old.png -t u8", 1, "holds s16 samples"},
		{"decode pal.wav -o old.png --yc", 1, "too few channels"},
		{"decode pal.wav -o old.png --start 1", 1, "ends before 1 s"},
		{"decode pal.wav -o old.png --start 30ms", 1, "no whole frame"},
		{"decode cut.wav -o old.png", 1, "--ignore-length"},
		{"decode quiet.raw -r 16M -o old.png", 1, "no video signal found in 0.125 s, only silence"},
		{"measure mono.raw -r 16M", 1, "no video signal found"},
		{"measure gone.wav", 1, "does not exist"},
		{"scope pal.wav -o a.jpg", 2, "PNG"},
		{"scope pal.wav -o old.png --view vektor", 2, "Did you mean vector?"},
		{"scope pal.wav -o old.png --view vector --line 3", 2, "does not apply"},
		{"scope pal.wav -o old.png --from 5 --to 4", 2, "not before"},
		{"scope pal.wav -o old.png --from 99", 1, "nothing to draw"},
		{"scope pal.wav -o old.png --line 626", 1, "from 1 to 625"},
		{"scope mono.raw -r 13.5M -o old.png --view vector", 1, "no colour"},
	})
	assert.Equal(t, "precious", string(read(t, "old.png")))
}
