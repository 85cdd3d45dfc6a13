package main

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/cmplx"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

// noted runs a command line that has to succeed, and returns its messages.
func noted(t *testing.T, line string) string {
	t.Helper()
	r := try(nil, line)
	require.Equal(t, exitSuccess, r.code, "%s: %s", line, r.errors)
	return r.errors
}

// swapIQ exchanges the channels of s16 samples.
func swapIQ(data []byte) (swapped []byte) {
	for pair := range slices.Chunk(data, 4) {
		swapped = append(swapped, pair[2], pair[3], pair[0], pair[1])
	}
	return swapped
}

// plainWAV is two channels of s16 at 16 MHz, as any program would write them.
func plainWAV(samples []byte) []byte {
	const head = "RIFF\xff\xff\xff\xffWAVE" +
		"fmt \x10\x00\x00\x00\x01\x00\x02\x00\x00\x24\xf4\x00\x00\x90\xd0\x03\x04\x00\x10\x00data"
	return append(binary.LittleEndian.AppendUint32([]byte(head), uint32(len(samples))), samples...)
}

func TestSwappedIQComesBackInColourWithItsSound(t *testing.T) {
	inTempDir(t)
	must(t, "generate -n 2 -r 16M --rf g --offset -2M -o a.sigmf")
	write(t, "a.sigmf-data", swapIQ(read(t, "a.sigmf-data")))
	assert.Equal(t, "cvbsgen: a.sigmf: its I and Q are swapped, and have been put right.\n",
		noted(t, "decode a.sigmf -o a.png --sound a.wav"))
	assertBarsInPNG(t, read(t, "a.png"), 0.01, "swapped")
	assert.InDelta(t, 0, cmplx.Abs(kilohertzIn(soundIn(t, read(t, "a.wav")))-0.5), 0.01)
	values, failed := rfRows(t, "measure a.sigmf")
	assert.Empty(t, failed)
	assert.InDelta(t, -2e6, values["rf_carrier_offset"], 10)

	must(t, "decode a.sigmf --swap-iq -o b.png")
	assert.Equal(t, read(t, "a.png"), read(t, "b.png"))
	must(t, "decode a.sigmf --swap-iq=false --offset 2M -o b.png")
	grey := rgbAt(readPNG(t, read(t, "b.png")), 140, 200)
	assert.InDelta(t, grey[0], grey[2], 0.01, "yellow")
}

func TestHackTVsIQSwappedInAPlainWAV(t *testing.T) {
	testkit.Need(t, "hacktv")
	inTempDir(t)
	makeHackTVsBars(t)
	for flags, system := range map[string]string{"-m i": "i", "-m g --filter --noaudio --offset 700000": "b"} {
		hacktvIQ(t, 4, "-t int16 "+flags)
		write(t, "a.wav", plainWAV(swapIQ(read(t, "a.iq"))))
		assert.Regexp(t, `(?s)samples are I/Q.*swapped.*looks like system `+system+";",
			noted(t, "decode a.wav -o a.png"))
		assertBarsInPNG(t, read(t, "a.png"), 0.02, flags)
	}
}

func TestTwoChannelsOfAnotherProgram(t *testing.T) {
	inTempDir(t)
	const raw = "generate -n 2 -r 16M --container raw -o - "
	iq := must(t, raw+"--rf i")
	write(t, "iq.wav", plainWAV(iq))
	write(t, "late.wav", plainWAV(append(make([]byte, 4*900_000), iq...)))
	for _, name := range []string{"iq.wav", "late.wav"} {
		assert.Contains(t, noted(t, "decode -o a.png "+name), "looks like system i")
		assertBarsInPNG(t, read(t, "a.png"), 0.01, name)
	}
	assert.NotContains(t, noted(t, "decode iq.wav --input-channel 1 -o a.png"), "I/Q")
	assert.Contains(t, noted(t, "generate -n 1 --genlock iq.wav -o locked.wav"), "iq.wav: its samples are I/Q")

	var withSound []int16
	for n, v := range testkit.TextbookPAL().Samples(16e6, 2) {
		withSound = append(withSound, int16(3e4*v), int16(2e4*math.Sin(float64(n)/2500)))
	}
	sound, _ := binary.Append(nil, binary.LittleEndian, withSound)
	for name, samples := range map[string][]byte{"yc.wav": must(t, raw+"--yc"), "sound.wav": sound} {
		write(t, name, plainWAV(samples))
		assert.Regexp(t, `^cvbsgen: \S+: reading channel 1 of 2[^\n]*\n$`, noted(t, "decode -o a.png "+name))
	}
	write(t, "yc.raw", must(t, raw+"--yc"))
	must(t, "decode yc.raw -r 16M --yc -o a.png")
	assertBarsInPNG(t, read(t, "a.png"), 0.01, "raw Y/C")
}

func TestTypeAndRateByName(t *testing.T) {
	inTempDir(t)
	for name, c := range map[string]struct{ flags, same, says string }{
		"a_16msps.cu8": {"--rf g", "-t u8 -r 16M", "I/Q in u8 at 16 MHz"},
		"a_12msps.u16": {"", "-t uint16 -r 12M", "u16 samples at 12 MHz"},
	} {
		assert.Contains(t, noted(t, "generate -n 1 -o "+name+" "+c.flags), "by its name, it gets "+c.says)
		want := must(t, "generate -n 1 --container raw -o - "+c.flags+" "+c.same)
		assert.True(t, bytes.Equal(want, read(t, name)), name)
		assert.Contains(t, noted(t, "decode -o a.png "+name), "by its name, it holds "+c.says)
		assertBarsInPNG(t, read(t, "a.png"), 0.015, name)
	}

	assert.Contains(t, noted(t, "generate -n 1 -t float -r 13M -o b_20msps.cs8"),
		"although its name says I/Q in s8 at 20 MHz")
	assert.Len(t, read(t, "b_20msps.cs8"), 4*13e6/25)
	must(t, "decode b_20msps.cs8 -t f32le -r 13M -o a.png")
	assertBarsInPNG(t, read(t, "a.png"), 0.01, "overruled")

	noted(t, "generate -n 1 -o c_20msps.raw")
	assert.Len(t, read(t, "c_20msps.raw"), 2*palFrame)

	require.NoError(t, os.Rename("a_16msps.cu8", "d.bin"))
	assert.Contains(t, noted(t, "decode d.bin -r 16M -t u8 -o a.png"), "its samples are I/Q")
	assert.NotContains(t, noted(t, "decode d.bin -r 16M -t cu8 -o a.png"), "its samples are I/Q")
	write(t, "e.cs8", make([]byte, 100))
	checkRefusals(t, []refusal{
		{"generate -o x.cs8", 2, "--rf, or a name such as video.s8"},
		{"generate -o x.raw -t cf32", 2, "--rf, or give --type f32"},
		{"generate -o x.raw -t double", 2, "read, but not written"},
		{"generate -o x.sdriq", 2, "does not name a container"},
		{"decode e.cs8 -o x.png", 2, "I/Q in s8): it does not say its sample rate.\nGive it with --rate.\n"},
		{"decode c_20msps.raw --swap-iq -r 17734475 -o x.png", 2, "leave --swap-iq out"},
	})
}

func TestIQIsReportedAtItsOwnRate(t *testing.T) {
	inTempDir(t)
	var data []byte
	for n, v := range testkit.TextbookPAL().Samples(8e6, 1) {
		z := cmplx.Rect(2e4*(0.76-0.8*float64(v)), -2*float64(n))
		data, _ = binary.Append(data, binary.LittleEndian, []int16{int16(real(z)), int16(imag(z))})
	}
	write(t, "a.iq", data)
	assert.Regexp(t, `^a.iq: \S+ at 8 MHz, I/Q of system i,`, string(try(nil, "measure a.iq -r 8M --rf i").out))
	assert.Contains(t, string(try(nil, "measure a.iq -r 8M --rf i --json").out), `"sample_rate": 8000000,`)
}

func TestOurOwnFilesGiveTheirBlackLevel(t *testing.T) {
	inTempDir(t)
	must(t, "generate -s ntsc-j -n 1 -p flat:#555555 -o a.wav")
	for flags, want := range map[string]float64{"": 1.0 / 3, "-s ntsc": (1.0/3 - 0.075) / 0.925} {
		must(t, "decode a.wav -o a.png "+flags)
		assert.InDelta(t, want, rgbAt(readPNG(t, read(t, "a.png")), 360, 240)[1], 0.003, flags)
	}
}

func TestAPercentSignThatIsNoFrameNumber(t *testing.T) {
	inTempDir(t)
	require.NoError(t, os.Mkdir("50%done", 0o700))
	must(t, "generate -s mono-625 -n 1 -o a.wav")
	must(t, "decode a.wav -o 50%done/a.png")
	assert.FileExists(t, "50%done/a.png")
}

func TestOnePictureDoesNotCutTheDataShort(t *testing.T) {
	inTempDir(t)
	write(t, "a.srt", []byte("1\n00:00:00,500 --> 00:00:00,700\nHi\n"))
	noted(t, "generate -s ntsc -r 10M -n 24 --captions a.srt -o a.wav")
	assert.Contains(t, string(must(t, "decode a.wav -o a.png --captions -")), "\nHi\n")
	must(t, "decode a.wav -o first.png")
	assert.Equal(t, read(t, "first.png"), read(t, "a.png"))
	assert.Contains(t, noted(t, "decode a.wav -n 2 -o a.png --captions -"), "found captions, but no text in 2 frames")
}

// closedPipe is standard output whose reader has gone.
type closedPipe struct{}

func (closedPipe) Write([]byte) (int, error) {
	return 0, &os.PathError{Op: "write", Err: syscall.EPIPE}
}

func TestAClosedPipeCostsNoOtherOutput(t *testing.T) {
	inTempDir(t)
	must(t, "generate -n 2 -r 16M --vitc --rf g -o a.wav")
	must(t, "decode a.wav -o whole.y4m --sound whole.wav --vitc whole.txt")
	closed := func(line string) (int, string) {
		var log strings.Builder
		return run(strings.Fields(line), &console{out: closedPipe{}, err: &log}), log.String()
	}
	for pipe, flags := range map[string]string{
		".y4m": "-o - --sound got.wav --vitc got.txt",
		".wav": "-o got.y4m --sound - --vitc got.txt",
		".txt": "-o got.y4m --sound got.wav --vitc -",
	} {
		code, log := closed("decode a.wav " + flags)
		assert.Equal(t, exitSuccess, code)
		assert.Regexp(t, `^cvbsgen: standard output has closed; going on with got[^\n]*\n$`, log)
		for _, kind := range []string{".y4m", ".wav", ".txt"} {
			if kind != pipe {
				assert.True(t, bytes.Equal(read(t, "whole"+kind), read(t, "got"+kind)), flags)
				require.NoError(t, os.Remove("got"+kind))
			}
		}
	}
	code, log := closed("decode a.wav -o -")
	assert.Equal(t, []any{exitSuccess, ""}, []any{code, log})
	code, _ = closed("measure a.wav -r 16.01M")
	assert.Equal(t, exitFailure, code, "the verdict stands")
}
