package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

// withGuidesVerilog moves to a folder that holds the listings of the guide.
func withGuidesVerilog(t *testing.T) {
	testkit.Need(t, "iverilog", "vvp")
	guide := manualPages(t)["docs/guides/verilog.md"]
	inTempDir(t)
	saveListings(t, guide)
}

func simulate(t *testing.T, source string) []byte {
	testkit.Run(t, "iverilog", "-o", "bench", source)
	return testkit.Run(t, "vvp", "-n", "bench")
}

func TestAnEncoderInVerilogFailsOnlyForItsFault(t *testing.T) {
	withGuidesVerilog(t)
	sound := string(read(t, "encoder.v"))
	for _, c := range []struct {
		right, wrong string
		failed       []string
	}{
		{"", "", nil},
		{"SYNC = 67", "SYNC = 60", []string{"sync_width"}},
		{"BURST = 79", "BURST = 60", []string{"burst_amplitude", "burst_to_sync"}},
		{"BROAD_HALVES = 6", "BROAD_HALVES = 5", []string{"pulse_sequence_errors"}},
		{"? -vs : vs", "? vs : -vs", []string{"bar_yellow_phase", "bar_cyan_phase", "bar_green_phase",
			"bar_magenta_phase", "bar_red_phase", "bar_blue_phase"}},
	} {
		require.Contains(t, sound, c.right)
		write(t, "fault.v", []byte(strings.Replace(sound, c.right, c.wrong, 1)))
		simulate(t, "fault.v")
		for _, dump := range []string{"dump.txt -r 4fsc", "dump.vcd"} {
			v := measured(t, dump+" -s ntsc --levels digital")
			assert.Equal(t, c.failed, v.failed, "%s in %s", c.wrong, dump)
			assert.InDelta(t, 4.5e6/286, v.values["line_frequency"], 0.001)
		}
	}
}

func TestADecoderInVerilogGetsTheTruePicture(t *testing.T) {
	withGuidesVerilog(t)
	for _, pattern := range []string{"bars", "flat:#3080c0"} {
		must(t, "generate -s ntsc --levels digital --bits 10 --lines 100-101 -o bars.hex --picture a.png -p "+pattern)
		truth := readPNG(t, read(t, "a.png"))
		bars := strings.Split(strings.TrimSpace(string(simulate(t, "decoder.v"))), "\n")
		require.Len(t, bars, 8)
		for i, line := range bars {
			got := make([]float64, 3)
			_, err := fmt.Sscan(line, &got[0], &got[1], &got[2])
			require.NoError(t, err)
			for k, want := range rgbAt(truth, 48+89*i, 160) {
				assert.InDelta(t, 255*want, got[k], 3, "%s, bar %d", pattern, i)
			}
		}
	}
}
