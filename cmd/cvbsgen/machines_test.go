package main

import (
	"bytes"
	"encoding/json"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAMachineIsSentMeasuredAndDecoded(t *testing.T) {
	inTempDir(t)
	must(t, "generate -s genesis -n 4 -r 16M -t u8 -o a.raw")
	r := try(nil, "measure a.raw -r 16M -t u8")
	assert.Equal(t, exitFailure, r.code)
	assert.Contains(t, string(r.out),
		"It has 228 cycles a line, 262 lines a field, full field sync.\nIt resembles mega-drive.")
	assert.Contains(t, r.errors, "--tolerances consumer")
	for _, flags := range []string{"--tolerances consumer", "-s mega-drive"} {
		assert.Contains(t, string(must(t, "measure a.raw -r 16M -t u8 "+flags)), "should lock to it, and show colour")
	}
	video := must(t, "decode a.raw -r 16M -t u8 -o -")
	assert.Regexp(t, `^YUV4MPEG2 W720 H240 F(149807:2500|59922\d:10000) Ip`, string(video[:60]))
	assert.Equal(t, 4, bytes.Count(video, []byte("FRAME\n")))
}

func TestMachinesAreListedApart(t *testing.T) {
	var list []struct{ Name, Unconfirmed string }
	require.NoError(t, json.Unmarshal(must(t, "list machines --json"), &list))
	require.Len(t, list, 23)
	assert.Equal(t, "nes", list[0].Name)
	assert.Regexp(t, `(?s)\nbaird .*\n\nConsoles and home computers.*neo-geo-pal`, string(must(t, "list standards")))
	for _, m := range list {
		assert.NotEmpty(t, m.Unconfirmed, m.Name)
	}
}

func TestDecodeKeepsTheTime(t *testing.T) {
	signal := must(t, "generate -r 16M -n 5 -o - --container raw")
	clear(signal[2*700_000 : 2*1_500_000])
	r := try(signal, "decode - -r 16M -o -")
	assert.Equal(t, 5, bytes.Count(r.out, []byte("FRAME\n")))
	assert.Contains(t, r.errors, "repeated a picture for 2 frames")
}

func TestRefusalsOfMachinesAndTrickPlay(t *testing.T) {
	inTempDir(t)
	must(t, "generate -s 405 -n 2 -o old.wav")
	checkRefusals(t, []refusal{
		{"measure old.wav --tolerances consumer", 1, "no ordinary set shows 405 lines"},
		{"measure old.wav --tolerances consumers", 2, "Did you mean consumer?"},
		{"generate --impair pause -o a.tbc", 2, "impairments of fields"},
		{"generate --impair search=20 -o a.wav", 2, "-12x to 12x"},
		{"generate -s nbtv --impair pause -o a.wav", 2, "needs field sync"},
		{"qualify --export x -s secam --only machines", 2, "choose pal or ntsc"},
	})
}

func TestQualifySaysWhichMachinesWork(t *testing.T) {
	inTempDir(t)
	must(t, "qualify --export suite -s ntsc -n 4 -t u8 --only machines")
	for _, name := range []string{"nes", "cga", "c64"} {
		must(t, "decode -q suite/signals/machine-"+name+".wav -o suite/decoded/machine-"+name+".y4m")
	}
	must(t, "decode -q -s mono-525 suite/signals/machine-snes.wav -o suite/decoded/machine-snes.y4m")
	good := judge(t, "", "--score suite")
	assert.Equal(t, exitSuccess, good.code, "no decoder has to work with a machine")
	works := map[string]bool{}
	for _, m := range good.Machines {
		works[m.Name] = m.Works
	}
	assert.Equal(t, map[string]bool{
		"nes": true, "cga": true, "c64": true, "snes": false, "mega-drive": false, "master-system": false,
		"atari-2600": false, "apple-2": false, "amiga": false, "playstation": false, "neo-geo": false,
	}, works)
	assert.Regexp(t, `(?m)^snes +262 lines, 227.33 cycles, serrated sync +NO .*there is no colour`, string(good.out))

	must(t, "qualify --score suite --json good.json --html a.html")
	assert.Contains(t, string(read(t, "a.html")), "<h2>Consoles and home computers</h2>")
	require.NoError(t, os.Remove("suite/decoded/machine-cga.y4m"))
	assert.Contains(t, try(nil, "qualify --score suite --baseline good.json").errors,
		"fallen against good.json in machine-cga")
}
