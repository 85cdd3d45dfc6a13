package chain_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/bench/measure"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

type reading struct {
	name         string
	want, within float64
}

func TestImpairmentsAreReadBackAtTheirValues(t *testing.T) {
	for _, c := range []struct {
		standards, impairments string
		frames                 int64
		readings               []reading
	}{
		{"both", "noise=36dB", 8, []reading{{"signal_to_noise", 36, 0.3}, {"signal_to_noise_weighted", 36 + 7.4, 0.3}}},
		{"both", "diff-gain=12%,diff-phase=-7", 1, []reading{
			{"differential_gain_positive", 12, 0.2}, {"differential_phase_negative", -7, 0.2},
		}},
		{"both", "chroma-gain=-20%,chroma-delay=135ns,sch=-30", 1, []reading{
			{"chroma_luma_gain", -20, 0.2}, {"chroma_luma_delay", 135, 3}, {"sch_phase", -30, 0.2},
		}},
		{"secam", "chroma-gain=10%,chroma-delay=-400ns", 1, []reading{
			{"chroma_luma_gain", 10, 0.2}, {"chroma_luma_delay", -400, 3},
		}},
		{"pal", "chroma-phase=15,burst-level=60%", 1, []reading{
			{"insertion_chroma_phase", 75, 0.2}, {"burst_amplitude", 180, 0.5},
		}},
		{"ntsc", "chroma-phase=-15", 1, []reading{
			{"insertion_chroma_phase", 165, 0.2}, {"virs_phase", 165, 0.2}, {"bar_red_phase", 103.46 - 15, 0.2},
		}},
		{"both", "tilt=3%", 1, []reading{{"insertion_bar_tilt", 3, 0.1}}},
		{"both", "gain=-3dB,offset=80mV", 1, []reading{{"insertion_gain", -3, 0.02}, {"blanking_level", 80, 0.2}}},
		{"both", "bandwidth=2M", 1, []reading{{"multiburst_2000_khz", -3.01, 0.05}}},
		{"both", "echo=-12%@3.2us", 1, []reading{{"echo_level", -12, 0.1}, {"echo_delay", 3200, 3}}},
		{"pal", "echo=5%@-2us", 1, []reading{{"echo_level", 5, 0.1}, {"echo_delay", -2000, 3}}},
		{"pal", "echo=1%@5us", 1, []reading{{"echo_level", 1, 0.1}}},
		{"pal", "hum=35mV", 2, []reading{{"hum", 5, 0.1}}},
		{"pal", "clip=665mV,sync-level=80%", 1, []reading{
			{"insertion_bar", 95, 0.1}, {"luma_nonlinearity", 25, 0.2}, {"sync_level", -240, 0.5},
		}},
		{"both", "line-rate=-300ppm", 2, []reading{{"line_frequency_error", -300, 0.01}}},
		{"both", "jitter=30ns", 4, []reading{{"sync_jitter", 30, 1.5}}},
		{"pal", "wow=0.05%@5Hz", 5, []reading{{"wow", 0.05, 0.001}}},
		{"both", "head-switch=2us,line-rate=3000", 3, []reading{{"time_step", 2000, 10}}},
	} {
		for _, name := range map[bool][]string{true: {"pal", "ntsc"}, false: {c.standards}}[c.standards == "both"] {
			t.Run(name+" "+c.impairments, func(t *testing.T) {
				t.Parallel()
				signal := config(t, name, 16_123_457, c.frames)
				signal.VITS = true
				require.NoError(t, signal.Impair(1, c.impairments))
				x := samples(t, signal, chart(t, signal, "bars"), 1<<20)
				rx, err := receiver.New(testkit.Reader(x), signal.Rate, receiver.Options{Standard: &signal.Standard})
				require.NoError(t, err)
				report, err := measure.Measure(rx, measure.Options{Calibrated: true, Duration: math.MaxInt32})
				require.NoError(t, err)
				for _, r := range c.readings {
					i := slices.IndexFunc(report.Measurements, func(m measure.Measurement) bool {
						return m.Name == r.name && m.Value != nil
					})
					require.GreaterOrEqual(t, i, 0, r.name)
					assert.InDelta(t, r.want, *report.Measurements[i].Value, r.within, r.name)
				}
			})
		}
	}
}
