package main

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTBCWithSeparateChroma(t *testing.T) {
	inTempDir(t)
	must(t, "generate -s ntsc -n 1 --yc -o a.tbc")
	assert.Equal(t, []string{"a.tbc", "a.tbc.db", "a.tbc.json", "a_chroma.tbc"}, filesHere(t))
	must(t, "decode a.tbc -o a.png")
	assertBarsInPNG(t, read(t, "a.png"), 0.01, "TBC")
	assert.Contains(t, try(nil, "generate -n 1 -o a.tbc").errors, "a_chroma.tbc would be taken for the chroma")
	assert.Len(t, filesHere(t), 5)
}

func TestTBCListsEveryDropoutWhereItIs(t *testing.T) {
	inTempDir(t)
	const flags = "generate -p flat:grey --start-frame 3 -n 1 "
	must(t, flags+"-o clean.tbc")
	must(t, flags+"--impair dropouts=1000 -o worn.tbc")
	var sidecar struct {
		Fields []struct {
			DropOuts struct{ FieldLine, StartX, EndX []int }
		}
	}
	require.NoError(t, json.Unmarshal(read(t, "worn.tbc.json"), &sidecar))
	clean, worn := read(t, "clean.tbc"), read(t, "worn.tbc")
	require.False(t, slices.Equal(clean, worn))
	for field, f := range sidecar.Fields {
		for i, line := range f.DropOuts.FieldLine {
			const edge = 6 // samples
			row := 1135 * (313*field + line - 1)
			from, to := 2*(row+f.DropOuts.StartX[i]-edge), 2*(row+f.DropOuts.EndX[i]+edge)
			copy(worn[from:to], clean[from:to])
		}
	}
	assert.True(t, slices.Equal(clean, worn))
}

func TestTBCRefusesWhatItCannotDescribe(t *testing.T) {
	inTempDir(t)
	for flags, says := range map[string]string{
		"-s secam": "only pal, ntsc", "-s pal-n": "only pal, ntsc", "--no-25hz": "own subcarriers",
		"-r 16M": "4fsc", "-t s16": "only u16",
		"--levels full": "digital levels", "--invert": "plain video",
		"--rf g": "plain video", "--container tbc -o -": "pipe",
	} {
		r := try(nil, "generate -n 1 -o a.tbc "+flags)
		assert.Equal(t, exitUsage, r.code, flags)
		assert.Contains(t, r.errors, says, flags)
	}
	assert.Empty(t, filesHere(t))
}
