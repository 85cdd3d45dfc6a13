package main

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/cmplx"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

func writeDataFiles(t *testing.T) {
	inTempDir(t)
	write(t, "a.tti", []byte(pages))
	write(t, "a.t42", packets(100))
	write(t, "a.scc", []byte(hello))
	write(t, "a.srt", []byte(subtitles))
}

func voltsOf(t *testing.T, flags string, rate float64) testkit.Trace {
	data := must(t, fmt.Sprintf("generate --container raw -t f32 -o - -r %.0f %s", rate, flags))
	samples := make([]float32, len(data)/4)
	require.NoError(t, binary.Read(bytes.NewReader(data), binary.LittleEndian, samples))
	return testkit.Trace{Samples: samples, Rate: rate}
}

const palLine, ntscLine = 64e-6, 1001 / 15.75e6

func TestEachServiceChangesOnlyItsOwnWindow(t *testing.T) {
	writeDataFiles(t)
	const rate = 14_999_999
	for _, c := range []struct {
		signal, service  string
		period, from, to float64
		lines            []int
	}{
		{"-s pal", "--vitc", palLine, 11.2e-6, 62.1e-6, []int{19, 21, 332, 334}},
		{"-s ntsc", "--vitc", ntscLine, 10e-6, 61.4e-6, []int{14, 16, 277, 279}},
		{"-s pal", "--wss 4:3", palLine, 9.9e-6, 39.5e-6, []int{23}},
		{"-s secam", "--wss 4:3", palLine, 9.9e-6, 39.5e-6, []int{23}},
		{"-s ntsc", "--captions a.scc", ntscLine, 9e-6, 62.5e-6, []int{21}},
		{"-s pal --vits", "--teletext a.t42 --teletext-lines 16,19", palLine, 9.4e-6, 62.9e-6, []int{16, 19, 329, 332}},
	} {
		plain, with := voltsOf(t, "-n 1 "+c.signal, rate), voltsOf(t, "-n 1 "+c.signal+" "+c.service, rate)
		var lines []int
		for i, v := range with.Samples {
			if line := int(with.Time(i) / c.period); v != plain.Samples[i] {
				lines = append(lines, line+1)
				require.InDelta(t, (c.from+c.to)/2, with.Time(i)-float64(line)*c.period, (c.to-c.from)/2, c.service)
			}
		}
		assert.Equal(t, c.lines, slices.Compact(lines), c.service)
	}
}

func TestDataIsExactlyTimedAtAnyRate(t *testing.T) {
	writeDataFiles(t)
	const teletextBit = palLine / 444
	for _, c := range []struct {
		flags           string
		line            float64 // the time of its 0H
		high            float64
		rise, laterRise float64
	}{
		{"--vitc", 18 * palLine, 0.55, 11.6e-6, 11.6e-6 + 80*palLine/115},
		{"--vitc -s ntsc", 13 * ntscLine, 0.8 / 1.4, 10.85e-6, 10.85e-6 + 80*ntscLine/115},
		{"--captions a.scc -s ntsc", 20 * ntscLine, 0.5 / 1.4, 10.5e-6, 27.382e-6},
		{"--wss 4:3", 22 * palLine, 0.5, 11e-6, 11e-6 + 48*0.2e-6},
		{"--teletext a.t42", 6 * palLine, 0.462, 12e-6 - 4.5*teletextBit, 12e-6 - 0.5*teletextBit},
	} {
		for _, rate := range []float64{13_500_000, 15_123_457, 40_000_000} {
			line := voltsOf(t, "-n 1 "+c.flags, rate).From(c.line)
			for _, at := range []float64{c.rise, c.laterRise} {
				got := testkit.Solve(line.At, c.high/2, at-60e-9, at+60e-9)
				assert.InDelta(t, at, got, 3e-9, "%s at %.0f", c.flags, rate)
			}
		}
	}
}

func TestTeletextIsBandLimited(t *testing.T) {
	writeDataFiles(t)
	line := voltsOf(t, "-n 1 --teletext a.t42 -s mono-625", 40e6).From(6*palLine).Window(8e-6, 63.5e-6)
	amplitude := func(f float64) float64 {
		var sum complex128
		for i, v := range line.Samples {
			sum += cmplx.Rect(float64(v), 2*math.Pi*f*line.Time(i))
		}
		return 2 * cmplx.Abs(sum) / float64(len(line.Samples))
	}
	var inside, outside float64
	for f := 1e6; f < 3e6; f += 0.02e6 {
		inside, outside = max(inside, amplitude(f)), max(outside, amplitude(f+5e6), amplitude(f+7e6))
	}
	assert.Less(t, testkit.Decibels(outside/inside), -45.0)
}

func TestDecodeExtractsEachService(t *testing.T) {
	writeDataFiles(t)
	must(t, "generate -n 3 -r 12M --vitc=01:02:03:24 --wss 16:9 --teletext a.t42 "+
		"--impair noise=36,line-rate=300,gain=-6dB -o a.wav")
	assert.Equal(t, "0\t01:02:03:24\n1\t01:02:04:00\n2\t01:02:04:01\n",
		string(must(t, "decode a.wav --vitc - --wss w.txt --teletext b.t42")))
	assert.Equal(t, "0\t16:9\t11100000000000\n", string(read(t, "w.txt")))
	assert.Equal(t, packets(3*28), read(t, "b.t42"))

	must(t, "generate -s ntsc -n 86 -r 12M -t u8 --captions a.srt -o a.wav")
	assert.Equal(t,
		"1\n00:00:01,001 --> 00:00:02,002\nHello, wide world\nÇa va? ♪\n\n2\n00:00:02,503 --> 00:00:02,803\nTop\n\n",
		string(must(t, "decode a.wav --captions -")))
	must(t, "generate -s ntsc -n 23 -r 12M -t u8 --captions a.scc -o a.wav")
	must(t, "decode a.wav --captions b.scc")
	assert.Equal(t, hello, string(read(t, "b.scc")))
	checkRefusals(t, []refusal{
		{"decode a.wav --vitc v.txt", 1, "found no time code"},
		{"decode a.wav --teletext c.tti", 1, "cannot carry teletext"},
		{"decode a.wav --captions c.txt", 2, ".scc or .srt"},
		{"decode a.wav --vitc - --captions -", 2, "two outputs"},
	})
}

func TestDataLeavesTheMeasurementsAlone(t *testing.T) {
	writeDataFiles(t)
	for _, flags := range []string{
		"--teletext a.t42 --wss 4:3", "--teletext a.t42 --wss 4:3 -s secam", "--captions a.scc -s ntsc",
	} {
		must(t, "generate -n 5 --vitc --vits -o a.wav "+flags)
		assert.NotContains(t, string(must(t, "measure a.wav")), "FAIL", flags)
	}
}

func TestPiecesWithDataJoinUp(t *testing.T) {
	writeDataFiles(t)
	for _, flags := range []string{
		"--teletext a.tti --vitc --wss auto", "--teletext a.t42", "-s ntsc --captions a.srt --vitc --impair echo=5",
	} {
		line := "generate -r 12M --container raw -o - " + flags
		pieces := append(must(t, line+" -n 5"), must(t, line+" --start-frame 5 -n 4")...)
		assert.True(t, bytes.Equal(must(t, line+" -n 9 -j 1"), pieces), flags)
	}
}

func TestAStalledPipeOfTeletextLeavesTheVideoRunning(t *testing.T) {
	writeDataFiles(t)
	pipe, feed := io.Pipe()
	defer func() { assert.NoError(t, feed.Close()) }()
	go func() { _, _ = feed.Write(packets(40)) }()
	var errors bytes.Buffer
	c := &console{in: pipe, out: io.Discard, err: &errors}
	require.Zero(t, run(strings.Fields("generate -n 5 --teletext - -o a.wav"), c), &errors)
	assert.Equal(t, packets(40), must(t, "decode a.wav --teletext -"))
}

func TestWSSWarnsWhenItContradictsThePicture(t *testing.T) {
	inTempDir(t)
	r := try(nil, "generate -n 2 --wss 16:9-letterbox -o a.wav")
	assert.Zero(t, r.code)
	assert.Equal(t, 1, strings.Count(r.errors, "fitted as 4:3, but signalled as 16:9-letterbox"))
}

func TestAFlawedServiceGoesOutWithFewWarnings(t *testing.T) {
	inTempDir(t)
	require.NoError(t, os.Mkdir("pages", 0o700))
	for page := 100; page < 104; page++ {
		tti := fmt.Appendf(nil, "PN,%d00\nOL,0,%s\nOL,1,%[2]s\nOL,2,%[2]s\n", page, strings.Repeat("x", 41))
		write(t, fmt.Sprintf("pages/%d.tti", page), tti)
	}
	write(t, "pages/notes.tti", []byte("Dear diary\n"))
	write(t, "more.tti", []byte("PN,20000\nOL,1,added\n"))
	r := try(nil, "generate -n 7 --teletext pages --teletext more.tti --teletext pages/100.tti -o a.wav")
	require.Zero(t, r.code, r.errors)
	assert.Equal(t, []string{"41 characters; it is cut to 40 (8 like this, in 4 files)."},
		matches(`the row has (.*)`, r.errors))
	assert.Regexp(t, `notes.tti has no page.*\nThe file is left out`, r.errors)
	must(t, "decode a.wav --teletext found.tti")
	assert.Equal(t, []string{"100", "101", "102", "103", "200"}, matches(`^PN,(...)`, string(read(t, "found.tti"))))
}

func TestARecordingThatBreaksOffGoesOut(t *testing.T) {
	inTempDir(t)
	write(t, "a.t42", packets(33)[:32*42+5])
	r := try(nil, "generate -n 2 --teletext a.t42 -o a.wav")
	assert.Contains(t, r.errors, "its last 5 bytes are left out")
	assert.Equal(t, slices.Repeat(packets(32), 2), must(t, "decode a.wav --teletext -"))
}

func TestARepeatedSettingSaysWhichHolds(t *testing.T) {
	writeDataFiles(t)
	r := try(nil, "generate -n 2 --wss 4:3 --wss 16:9 --vitc --vitc -o a.wav")
	assert.Equal(t, []string{"--wss is given more than once; the last, 16:9, is used."},
		matches(`(--.* more than once.*)`, r.errors))
	assert.Contains(t, string(must(t, "decode a.wav --wss -")), "\t16:9\t")
}

func TestDataThatCannotBeCarriedIsRefused(t *testing.T) {
	writeDataFiles(t)
	write(t, "bad.srt", []byte("1\n00:00:01,000 --> soon\nHello\n"))
	write(t, "bad.tti", []byte("PN,90000\nOL,1,Hello\n"))
	write(t, "bad.t42", []byte(subtitles+subtitles))
	checkRefusals(t, []refusal{
		{"generate -o a.wav -s ntsc --captions a.srt --captions a.scc", 2, "both a.srt and a.scc"},
		{"generate -o a.wav --teletext a.tti --teletext a.t42", 2, "a.t42 cannot be mixed"},
		{"generate -o a.wav --teletext a.tti --teletext bad.tti", 1, "bad.tti has no page to send"},
		{"generate -o a.wav --teletext a.srt", 1, "a.srt has no page"},
		{"generate -o a.wav --teletext bad.t42", 1, "whole packets of 42"},
		{"generate -o a.wav --captions a.srt", 2, "pal cannot carry captions, which is for 525 lines"},
		{"generate -o a.wav -s ntsc --teletext a.tti", 2, "cannot carry teletext"},
		{"generate -o a.wav -s ntsc --wss auto", 2, "cannot carry wide-screen"},
		{"generate -o a.wav -s 405 --vitc", 2, "525 and 625 lines"},
		{"generate -o a.wav -s nbtv --vitc", 2, "525 and 625 lines"},
		{"generate -o a.wav -s pal-288p --teletext a.tti", 2, "cannot carry"},
		{"generate -o a.wav --vits --vitc --vitc-lines 17", 2, "line 17 is wanted by both"},
		{"generate -o a.wav --vitc --teletext a.tti --teletext-lines 19", 2, "line 19 is wanted by both"},
		{"generate -o a.wav -s secam --teletext a.tti --teletext-lines 8", 2, "field identification"},
		{"generate -o a.wav --vitc --vitc-lines 40", 2, "6-22 and 319-335"},
		{"generate -o a.wav -s mono-625 -r 8M --teletext a.tti", 2, "raise the rate to 11.5 MHz"},
		{"generate -o a.wav 10:00:00:00 --vitc", 2, "Write --vitc=10:00:00:00"},
		{"generate -o a.wav --vitc=10:00:00;00", 2, "drop-frame"},
		{"generate -o a.wav --vitc=10:00:00:25", 2, "23:59:59:24"},
		{"generate -o a.wav --wss 16x9", 2, "Did you mean 16:9?"},
		{"generate -o a.wav --teletext gone.tti", 1, "gone.tti cannot be read"},
		{"generate -o a.wav -s ntsc --captions bad.srt", 1, "bad.srt, line 2"},
		{"generate -o a.t42 --container raw --teletext a.t42", 2, "same file"},
	})
}
