package main

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

func TestLinesAreThoseOfTheWholeSignal(t *testing.T) {
	const flags, inLine = "generate -q -s ntsc -p testcard --impair noise=40dB --container raw -o - ", 2 * 910
	whole := must(t, flags+"-n 3")
	for lines, want := range map[string][2]int{
		"--lines 100-107": {100, 8}, "--lines 520-1100": {520, 581}, "--lines 8": {102, 8}, "--lines 525": {1, 525},
		"--lines 3-4 --start-frame 1": {528, 2}, "--lines 1-2 --loop": {1, 2},
	} {
		assert.True(t, bytes.Equal(whole[(want[0]-1)*inLine:][:want[1]*inLine], must(t, flags+lines)), lines)
	}
	inTempDir(t)
	write(t, "clip.y4m", clip(1))
	checkRefusals(t, []refusal{
		{"generate -o a.arb --lines 9-3", exitUsage, "the first and the last"},
		{"generate -o a.arb --lines 0", exitUsage, "a number of lines"},
		{"generate -o a.arb -n 1 --lines 620-630", exitUsage, "line 630 lies beyond the run of 1 frame"},
		{"generate -o a.arb clip.y4m --lines 620-630", exitFailure, "ends before the last of those lines"},
		{"generate -o a.tbc --lines 8", exitUsage, "--lines"},
		{"generate -o a.hex --bits 10 -t u8", exitUsage, "cannot hold codes of 10 bits"},
		{"generate -o a.hex --picture a.jpg", exitUsage, ".png or .y4m"},
		{"generate -o a.hex clip.y4m --picture clip.y4m", exitUsage, "the same file"},
	})
}

// NTSC has 227½ cycles in a line, and PAL 283¾ and a 625th.
func TestAFileThatWillNotLoopSaysWhatWould(t *testing.T) {
	inTempDir(t)
	for flags, says := range map[string]string{
		"-s ntsc --lines 31-39":             "phase jumps by 180° at the join; 8 or 10 lines would loop",
		"-s ntsc --lines 31-38":             "",
		"-s ntsc -n 1":                      "jumps by 180° at the join; 2 frames would loop",
		"-s ntsc -n 2":                      "",
		"-s pal -n 1":                       "jumps by 90° at the join; 4 frames would loop",
		"-s pal --lines 1-8":                "field sync comes out of turn at the join; 2500 lines would loop",
		"-s pal --lines 31-38":              "",
		"-s pal -r 16M --lines 31-34":       "jumps by 2° at the join",
		"-s secam -r 16M --lines 31-33":     "same colour signal at the join; 2 or 4 lines would loop",
		"-s mono-625 -r 5.1M --lines 31-31": "line sync jumps by 78 ns at the join; 5 lines would loop",
	} {
		if said := noted(t, "generate -o a.coe "+flags); says == "" {
			assert.Empty(t, said, flags)
		} else {
			assert.Contains(t, said, says, flags)
		}
	}
}

// SMPTE 244M has sync at code 16 and blanking at 240. Line 12 of NTSC is blank.
func TestTheLayoutsForMemories(t *testing.T) {
	written := func(flags string) string {
		return string(must(t, "generate -q -s ntsc --lines 12-13 -o - --container "+flags))
	}
	const digital = " --levels digital --bits 10"
	assert.Regexp(t, `^// .*\n080\n(...\n){19}010\n(...\n){899}(...\n){900}$`, written("hex"+digital))
	coe := written("coe" + digital)
	assert.Regexp(t, `^; .*\nmemory_initialization_radix=16;\nmemory_initialization_vector=\n080,\n`, coe)
	assert.Equal(t, 1819, strings.Count(coe, ",\n"))
	assert.Regexp(t, `[0-9a-f];\n$`, coe)
	mif := written("mif" + digital)
	assert.Regexp(t, `(?s)\nDEPTH = 1820;\nWIDTH = 10;\n.*\nCONTENT BEGIN\n0 : 080;\n`, mif)
	assert.Regexp(t, `(?s)\n14 : 010;\n.*\n71b : ...;\nEND;\n$`, mif)
	assert.Contains(t, written("hex --bits 10 -t s16 --levels digital"), "\n210\n", "16 − 512 in two's complement")

	head, data, _ := strings.Cut(written("arb"), "Data:\r\n")
	figure := func(key string) float64 {
		x, err := strconv.ParseFloat(matches(key+`:(\S+)\r`, head)[0], 64)
		require.NoError(t, err)
		return x
	}
	codes := strings.Fields(data)
	require.Len(t, codes, 1820)
	assert.EqualValues(t, 1820, figure("Data Points"))
	assert.InDelta(t, 315e6/22, figure("Sample Rate"), 1e-5)
	for i, want := range map[int]float64{20: -2.0 / 7, 500: 0} {
		code, err := strconv.ParseFloat(codes[i], 64)
		require.NoError(t, err)
		low, high := figure("Low Level"), figure("High Level")
		assert.InDelta(t, want, low+(high-low)*(code+32767)/65534, 1e-4)
	}

	assert.Contains(t, written("csv"), fmt.Sprintf("\n%.11e,-0.285714\n", 20*22/315e6))
	npy := written("npy")
	assert.Regexp(t, `^\x01\x00v\x00\{'descr': '<f4', 'fortran_order': False, 'shape': \(1820,\), \} +\n$`, npy[6:128])
	assert.InDelta(t, -2.0/7, math.Float32frombits(binary.LittleEndian.Uint32([]byte(npy[128+4*20:]))), 1e-6)
}

func TestTheTruePictureHasEachFieldsOwnRows(t *testing.T) {
	inTempDir(t)
	level := func(field int) int { return 30 + 20*field }
	write(t, "fields.y4m", testkit.Video{
		Width: 720, Height: 576, Frames: 8, Tags: "F50:1 Cmono", Code: func(n, _, _, _ int) int { return level(n) },
	}.Bytes())
	must(t, "generate fields.y4m --start-frame 1 -n 2 -o a.wav --picture true.y4m")
	frames := bytes.Split(read(t, "true.y4m"), []byte("FRAME\n"))
	require.Len(t, frames, 3)
	assert.Contains(t, string(frames[0]), "W720 H576 F25:1 It")
	for i, frame := range frames[1:] {
		assert.EqualValues(t, level(2+2*i), frame[720*100+360])
		assert.EqualValues(t, level(3+2*i), frame[720*101+360])
	}
	must(t, "generate -n 1 -o a.hex --picture bars.png")
	assertBarsInPNG(t, read(t, "bars.png"), 0.005, "the true picture")
}

func TestTheBenchFilesOfVersion1OpenWhole(t *testing.T) {
	unpack(t, "bench-v1")
	for _, file := range []string{"lines.hex", "lines.coe", "lines.mif", "lines.csv", "lines.wav"} {
		v := measured(t, file)
		assert.Equal(t, 4, v.Lines, file)
		assert.Empty(t, v.failed, file)
		assert.InDelta(t, -285.7, v.values["sync_level"], 1, file)
	}
}
