package main

import (
	"archive/zip"
	"encoding/json"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// unpack moves to a new folder that holds the files of a format version. They
// stand for what users have stored, and so are never made again.
func unpack(t *testing.T, version string) {
	archive, err := zip.OpenReader(checkout + "testdata/formats/" + version + ".zip")
	require.NoError(t, err)
	inTempDir(t)
	require.NoError(t, os.CopyFS(".", archive))
	require.NoError(t, archive.Close())
}

func TestSignalsOfVersion1OpenWhole(t *testing.T) {
	unpack(t, "v1")
	opens := func(file, standard string, rate, duration float64) {
		var report map[string]any
		require.NoError(t, json.Unmarshal(must(t, "measure --json "+file), &report))
		assert.Subset(t, report, map[string]any{
			"standard": standard, "calibrated": true, "bars": "100/0/75/0", "pass": true,
		}, file)
		assert.InDelta(t, rate, report["sample_rate"], 1e-6, file)
		assert.InEpsilon(t, duration, report["duration"], 1e-5, file)
	}
	const ntsc4fsc, ntscFrame = 315e6 / 22, 1.001 / 30
	for _, file := range []string{
		"ntsc.wav", "slow.wav", "yc.wav --yc", "ntsc.sigmf-meta", "iq.sigmf-meta", "ntsc.tbc",
	} {
		opens(file, "ntsc", ntsc4fsc, ntscFrame)
	}
	opens("nbtv.flac", "nbtv", 44100, 4/12.5)
	require.NoError(t, os.Remove("ntsc.tbc.json")) // which leaves the SQLite sidecar
	opens("ntsc.tbc", "ntsc", ntsc4fsc, ntscFrame)
}

func TestASuiteAndABaselineOfVersion1StillScore(t *testing.T) {
	unpack(t, "v1")
	must(t, "generate -s ntsc -n 4 -p black -o black.wav")
	must(t, "decode black.wav -o suite/decoded/bars.y4m")
	r := try(nil, "qualify --score suite --baseline report.json")
	assert.Equal(t, exitFailure, r.code)
	assert.Contains(t, r.errors, "fallen against report.json in bars")

	must(t, "qualify -q -s ntsc --only bars --frames 4 --export today")
	must(t, "decode today/signals/bars.wav -o suite/decoded/bars.y4m")
	assert.Regexp(t, `(?m)^bars .* pass$`, string(must(t, "qualify -q --score suite --baseline report.json")))
}
