package main

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"image"
	"image/png"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/cpu"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

const palFrame = 709379 // samples at 4fsc

// chunks splits a WAV file.
func chunks(t *testing.T, wav []byte) map[string][]byte {
	require.EqualValues(t, len(wav)-8, binary.LittleEndian.Uint32(wav[4:]))
	all := map[string][]byte{}
	for rest := wav[12:]; len(rest) > 0; {
		size := int(binary.LittleEndian.Uint32(rest[4:]))
		all[string(rest[:4])], rest = rest[8:][:size], rest[8+size+size%2:]
	}
	return all
}

func TestTheDefaultIsASecondOfPALBars(t *testing.T) {
	inTempDir(t)
	must(t, "generate -o bars.wav")
	wav := chunks(t, read(t, "bars.wav"))
	assert.Equal(t, "\x01\x00\x01\x00\x4b\x9b\x0e\x01\x96\x36\x1d\x02\x02\x00\x10\x00", string(wav["fmt "]))
	assert.Len(t, wav["data"], 2*17734475)
	assert.JSONEq(t, `{"version": 1, "standard": "pal", "rate": "17734475", "levels": "volts", "start_frame": 0,
		"channels": [{"name": "composite", "zero_code": 0, "codes_per_volt": 32767}]}`, string(wav["cvbs"]))

	white := 100*1135 + 240 // 13.5 µs into line 101
	assert.EqualValues(t, 22937, binary.LittleEndian.Uint16(wav["data"][2*white:]))
	assert.True(t, bytes.Equal(read(t, "bars.wav"), must(t, "generate -o - -j 1")), "a pipe gets the same bytes")
	assert.Equal(t, []string{"bars.wav"}, filesHere(t))
}

func TestOthersReadOurWAV(t *testing.T) {
	inTempDir(t)
	for kind, want := range map[string]struct{ flags, probe, samples, raw string }{
		"s16": {"-s ntsc", "pcm_s16le,14318182,1,0.033367", "477750", "s16le"},
		"u8":  {"", "pcm_u8,17734475,1,0.040000", "709379", "u8"},
		"s24": {"-s ntsc -r 16M", "pcm_s24le,16000000,1,0.033367", "533867", "s24le"},
		"s32": {"-r 13.5M --yc", "pcm_s32le,13500000,2,0.040000", "540000", "s32le"},
		"f32": {"-s secam -r 20M", "pcm_f32le,20000000,1,0.040000", "800000", "f32le"},
	} {
		line := fmt.Sprintf("generate -n 1 -t %s %s -o ", kind, want.flags)
		must(t, line+"a.wav")
		assert.Equal(t, want.probe+"\n", string(testkit.Run(t, "ffprobe", "-v", "error", "-of", "csv=p=0",
			"-show_entries", "stream=codec_name,sample_rate,channels,duration", "a.wav")))
		assert.Equal(t, want.samples+"\n", string(testkit.Run(t, "sox", "--i", "-s", "a.wav")))
		converted := testkit.FFmpeg(t, "-i", "a.wav", "-f", want.raw, "-")
		assert.True(t, bytes.Equal(must(t, line+"- --container raw"), converted), kind)
	}
}

func TestSigMF(t *testing.T) {
	inTempDir(t)
	for kind, datatype := range map[string]string{
		"s16": "ri16_le", "u8": "ru8", "s8": "ri8", "u16": "ru16_le", "s32": "ri32_le", "f32": "rf32_le",
	} {
		must(t, "generate -s ntsc -n 1 -o a.sigmf-data -t "+kind)
		var meta struct {
			Global                map[string]any
			Captures, Annotations []map[string]any
		}
		require.NoError(t, json.Unmarshal(read(t, "a.sigmf-meta"), &meta))
		assert.Subset(t, meta.Global, map[string]any{
			"core:datatype": datatype, "core:sample_rate": 315e6 / 22, "core:version": "1.2.5",
		})
		assert.Subset(t, meta.Global["cvbsgen:signal"], map[string]any{"standard": "ntsc", "rate": "157500000/11"})
		assert.Equal(t, []map[string]any{{"core:sample_start": 0.0}}, meta.Captures)
		assert.NotNil(t, meta.Annotations)
		raw := must(t, "generate -s ntsc -n 1 -o - --container raw -t "+kind)
		assert.True(t, bytes.Equal(raw, read(t, "a.sigmf-data")))
	}
	assert.Len(t, filesHere(t), 2)
}

func TestLengths(t *testing.T) {
	inTempDir(t)
	var still bytes.Buffer
	require.NoError(t, png.Encode(&still, image.NewGray(image.Rect(0, 0, 4, 3))))
	write(t, "still.png", still.Bytes())
	write(t, "clip.y4m", clip(3))
	for args, frames := range map[string]int{
		"-d 0.2": 5, "-d 0:00.2": 5, "-d 90ms": 2, "-d 1us": 1, "--start-frame 9": 25, "--hold 80ms": 2,
		"still.png": 25, "still.png -d 2s": 50, "still.png --start-frame 99": 25,
		"clip.y4m": 3, "clip.y4m -n 2": 2, "clip.y4m --start-frame 1": 2, "clip.y4m --loop -n 7": 7,
		"clip.y4m still.png clip.y4m --hold 80ms": 8, "clip.y4m still.png -n 40": 40,
		"- still.png --hold 40ms": 3, "- -n 1": 1,
	} {
		r := try(clip(2), "generate -s mono-625 -r 4M -t u8 --levels volts -o - --container raw "+args)
		assert.Equal(t, result{}, result{code: r.code, errors: r.errors}, args)
		assert.Equal(t, frames*160000, len(r.out), args)
	}
	assert.Contains(t, try(nil, "generate clip.y4m -n 5 -o a.wav").errors, "ended after 3 of 5 frames")
	assert.Empty(t, try(nil, "generate clip.y4m -n 5 -o a.wav -q").errors)
}

func TestSyncAndSubcarrierRunOnAcrossInputsAndLoops(t *testing.T) {
	inTempDir(t)
	write(t, "one.y4m", clip(1))
	write(t, "two.y4m", clip(2))
	const flags = "generate -o - --container raw "
	played, black := must(t, flags+"one.y4m two.y4m --loop -n 7"), must(t, flags+"-p black -n 7")
	for line := range 7 * 625 {
		blanking := 2 * (line * palFrame / 625)
		require.Equal(t, black[blanking:][:2*175], played[blanking:][:2*175], "line %d", line)
	}
	pieces := slices.Concat(
		must(t, flags+"one.y4m two.y4m --loop -n 4"),
		must(t, flags+"one.y4m two.y4m --loop -n 3 --start-frame 4"))
	assert.True(t, bytes.Equal(played, pieces))
}

func TestAPipeOfUnknownLength(t *testing.T) {
	r := try(clip(1), "generate - -o - -t u8")
	require.Equal(t, exitSuccess, r.code)
	assert.Equal(t, "data\xff\xff\xff\xff", string(r.out[len(r.out)-palFrame-8:][:8]))
}

func TestOverloadIsReported(t *testing.T) {
	for _, name := range []string{"pal", "ntsc", "secam", "mono-525"} {
		must(t, "generate -p bars -t u8 -n 2 -o - -s "+name)
	}
	assert.Regexp(t, `^cvbsgen: clipped \d+ samples`, try(nil, "generate -p bars100 --levels digital -n 1 -o -").errors)
}

func TestEveryFlagReachesTheSignal(t *testing.T) {
	for base, flags := range map[string][]string{
		"-p multiburst": {
			"--luma-notch", "--luma-bandwidth 3M", "--cold-start", "--crystal-ppm 120", "--levels full",
		},
		"-s ntsc":                {"--iq-1953"},
		"-s secam -p multiburst": {"--no-field-ident", "--luma-notch=false"},
	} {
		line := "generate -q -n 1 -o - --container raw " + base
		for _, flag := range flags {
			assert.False(t, bytes.Equal(must(t, line), must(t, line+" "+flag)), flag)
		}
	}
	assert.Contains(t, try(nil, "generate -n 1 -o - --crystal-ppm -120").errors, "no lock")
}

func TestAFailureInMidRunKeepsTheOldFile(t *testing.T) {
	inTempDir(t)
	write(t, "old.wav", []byte("precious"))
	whole := clip(4)
	r := try(whole[:len(whole)-1], "generate - -o old.wav")
	assert.Equal(t, exitFailure, r.code)
	assert.Contains(t, r.errors, "truncated in frame 4")
	assert.Equal(t, "precious", string(read(t, "old.wav")))
	assert.Equal(t, []string{"old.wav"}, filesHere(t))
}

func TestAFilmThroughFFmpeg(t *testing.T) {
	inTempDir(t)
	testkit.FFmpeg(t, "-f", "lavfi", "-i", "testsrc=s=640x360:r=24:d=0.5",
		"-f", "lavfi", "-i", "sine=d=0.5", "film.mp4")
	assert.Len(t, must(t, "generate -q -s secam film.mp4 -o - --container raw"), 13*2*palFrame)
}

func TestAssemblyAndPortableCodeDifferByAtMostOneCode(t *testing.T) {
	if runtime.GOARCH != "amd64" || !cpu.X86.HasAVX2 {
		t.Skip("this processor runs no assembly")
	}
	inTempDir(t)
	random := rand.New(rand.NewPCG(5, 6))
	write(t, "noise.y4m", testkit.Video{
		Width: 640, Height: 360, Frames: 1, Tags: "F25:1", Across: 2, Down: 2,
		Code: func(_, _, _, _ int) int { return 90 + random.IntN(76) },
	}.Bytes())
	for _, flags := range []string{
		"noise.y4m -r 16M", "noise.y4m -s ntsc -r 13.5M", "noise.y4m -s secam",
		"-s secam -p testcard", "-s ntsc -p smpte --iq-1953",
	} {
		line := "generate -q -n 1 -o - --container raw " + flags
		cmd := process(t, self(t), strings.Fields(line)...)
		cmd.Env = append(cmd.Env, "GODEBUG=cpu.avx2=off")
		portable, err := cmd.Output()
		require.NoError(t, err)
		fast, worst := must(t, line), int16(0)
		require.Len(t, portable, len(fast))
		for i := 0; i < len(fast); i += 2 {
			d := int16(binary.LittleEndian.Uint16(fast[i:]) - binary.LittleEndian.Uint16(portable[i:]))
			worst = max(worst, d, -d)
		}
		assert.LessOrEqual(t, worst, int16(1), flags)
	}
}
