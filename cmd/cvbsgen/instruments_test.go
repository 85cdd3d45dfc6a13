package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

// saveCapture writes c.csv as an oscilloscope does: with noise, in 8 bits over 2 V, and with coarse times.
func saveCapture(t *testing.T, volts []float32, rate, gain float64) {
	text := []byte("x-axis,1\nsecond,Volt\n")
	for i, v := range testkit.Noisy(volts, 0.004) {
		text = fmt.Appendf(text, "%+.5E,%+.4E\n", float64(i)/rate-1e-4, gain*math.Round(128*float64(v))/128)
	}
	write(t, "c.csv", text)
}

// verdict is what measure says.
type verdict struct {
	cvbsgen.Report
	values           map[string]float64
	failed, withheld []string
}

func measured(t *testing.T, line string) (v verdict) {
	t.Helper()
	r := try(nil, "measure --json "+line)
	require.NoError(t, json.Unmarshal(r.out, &v.Report), "%s: %s", line, r.errors)
	v.values = map[string]float64{}
	for _, m := range v.Measurements {
		if m.Value == nil {
			v.withheld = append(v.withheld, m.Name)
		} else {
			v.values[m.Name] = *m.Value
		}
		if m.Pass != nil && !*m.Pass {
			v.failed = append(v.failed, m.Name)
		}
	}
	assert.Equal(t, v.failed != nil, r.code == exitFailure, line)
	return v
}

// linesOf returns so many lines of a textbook signal, from one.
func linesOf(b testkit.Textbook, rate float64) func(from, lines float64) []float32 {
	x, inLine := b.Samples(rate, 1), rate/b.LineRate
	return func(from, lines float64) []float32 { return x[int((from-1)*inLine):][:int(lines*inLine)] }
}

func TestAFewLinesAreMeasuredAndDrawn(t *testing.T) {
	inTempDir(t)
	const rate = 25e6
	for name, b := range map[string]testkit.Textbook{"pal": testkit.TextbookPAL(), "ntsc": testkit.TextbookNTSC()} {
		cut := linesOf(b, rate)
		for _, span := range [][2]float64{
			{100, 2}, {101, 2}, {100.93, 2}, {100.12, 2.2}, {100.5, 2.5}, {100.1, 5.5}, {57.2, 5}, {80.6, 40},
		} {
			what := fmt.Sprint(name, span)
			saveCapture(t, cut(span[0], span[1]), rate, 1)
			v := measured(t, "c.csv")
			assert.Equal(t, name, v.Standard, what)
			assert.Empty(t, v.failed, what)
			assert.InDelta(t, 1e9*b.SyncWidth, v.values["sync_width"], 30, what)
			assert.InDelta(t, 1e3*b.Sync, v.values["sync_level"], 5, what)
			assert.InDelta(t, 1e3*b.Burst, v.values["burst_amplitude"], 8, what)
			assert.InDelta(t, 100, v.values["bar_white_luma"], 1, what)
			assert.Subset(t, v.withheld, []string{"field_frequency", "broad_width", "sch_phase"}, what)
		}
		for _, view := range []string{"waveform", "vector", "spectrum"} {
			assert.NotNil(t, readPNG(t, must(t, "scope -q c.csv -o - --view "+view)))
		}
		b.SyncWidth -= 0.5e-6
		saveCapture(t, linesOf(b, rate)(100.5, 3), rate, 1)
		assert.Equal(t, []string{"sync_width"}, measured(t, "c.csv").failed, name)
	}
	write(t, "count.csv", []byte(strings.Join(strings.Split("123456789", ""), "\n")))
	checkRefusals(t, []refusal{
		{"scope c.csv --view field -o s.png", exitFailure, "no field sync"},
		{"scope count.csv -r 50M --view spectrum -o s.png", exitFailure, "only count the rows"},
	})
}

func TestAMistakeAtTheBenchIsNamed(t *testing.T) {
	inTempDir(t)
	x := linesOf(testkit.TextbookPAL(), 25e6)(90.4, 10)
	for gain, cause := range map[float64]string{
		2: "the 75 Ω load is missing.", 0.1: "a ×10 probe is taken for ×1", 10: "is taken for ×10",
	} {
		saveCapture(t, x, 25e6, gain)
		v := measured(t, "c.csv")
		assert.Contains(t, v.failed, "sync_level")
		assert.InEpsilon(t, -300*gain, v.values["sync_level"], 0.01)
		assert.Contains(t, strings.Join(v.Hints, " "), cause)
	}
	saveCapture(t, testkit.Mapped(x, func(_ int, v float64) float64 { return max(v, -0.24) }), 25e6, 1)
	assert.NotContains(t, strings.Join(measured(t, "c.csv").Hints, " "), "load", "only sync is small")
	saveCapture(t, testkit.Noisy(x[:6400], 0.02), 25e6, 1)
	assert.Empty(t, measured(t, "c.csv").failed, "noise is no fault of the edges")
	saveCapture(t, testkit.Mapped(x, func(_ int, v float64) float64 { return v + 0.3 }), 25e6, 1)
	v := measured(t, "c.csv")
	assert.Empty(t, v.failed, "an output may sit on any voltage")
	assert.NotContains(t, strings.Join(v.Hints, " "), "times its size")
}

// A tone of 96 MHz would fold onto the burst at 100 MHz.
func TestAFastCaptureIsFilteredDown(t *testing.T) {
	inTempDir(t)
	for _, rate := range []float64{1e9, 10e9} {
		slow := testkit.Trace{Samples: linesOf(testkit.TextbookPAL(), 20e6)(99, 6), Rate: 20e6}
		x := make([]float32, int(3.2*64e-6*rate))
		for i := range x {
			time := 1.8*64e-6 + float64(i)/rate
			if x[i] = x[max(i-1, 0)]; i%int(rate/1e9) == 0 {
				x[i] = float32(slow.At(time) + 0.1*math.Sin(2*math.Pi*95.56638e6*time))
			}
		}
		saveCapture(t, x, rate, 1)
		v := measured(t, "c.csv")
		assert.Empty(t, v.failed)
		assert.InEpsilon(t, rate, float64(v.Rate), 1e-9)
		assert.InDelta(t, 300, v.values["burst_amplitude"], 3)
	}
}

func TestAFieldOrAFramesLengthGivesAPicture(t *testing.T) {
	inTempDir(t)
	const rate, inLine = 16e6, 1024
	x := testkit.TextbookPAL().Samples(rate, 2)
	for _, span := range [][2]int{{620, 320}, {150, 625}} {
		saveCapture(t, x[span[0]*inLine+300:][:span[1]*inLine], rate, 1)
		noted(t, "decode c.csv -o c.png")
		img := readPNG(t, read(t, "c.png"))
		for _, y := range []int{20, 251, 252, 253, 254, 550} {
			assert.InDeltaSlice(t, []float64{0.75, 0.75, 0}, rgbAt(img, 140, y), 0.04, "%v, row %d", span, y)
		}
	}
}

func TestTenBitCodes(t *testing.T) {
	inTempDir(t)
	var raw, text []byte
	for _, v := range testkit.TextbookNTSC().Samples(315e6/22, 1) {
		code := int(math.Round(240 + 784*float64(v))) // SMPTE 244M
		raw, text = append(raw, byte(code), byte(code>>8)), fmt.Appendf(text, "%03x\n", code)
	}
	write(t, "a.raw", raw)
	write(t, "a.txt", text)
	for _, input := range []string{"a.raw -t u16 --bits 10", "a.txt --bits 10", "a.txt"} {
		v := measured(t, input+" -s ntsc -r 4fsc --levels digital")
		assert.Empty(t, v.failed, input)
		assert.InDelta(t, -285.7, v.values["sync_level"], 1, input)
	}
}

// The file is a hole up to its last frames, and too long to read through.
func TestStartSeeks(t *testing.T) {
	inTempDir(t)
	const hours = 3
	f, err := os.Create("long.raw")
	require.NoError(t, err)
	_, err = f.WriteAt(must(t, "generate -n 1 -r 16M --container raw -o -"), hours*3600*16e6*2)
	require.NoError(t, f.Close())
	if err != nil {
		t.Skip("this file system has no room for a file with a hole: ", err)
	}
	assert.Empty(t, measured(t, "long.raw -r 16M --start 3h").failed)
}

func TestEachNewContainerComesBack(t *testing.T) {
	inTempDir(t)
	for _, output := range []string{
		"a.hex --bits 10", "b.hex -t s16", "a.coe --bits 9", "a.mif --bits 12 -t s16", "a.csv", "b.csv -t s16", "a.arb",
		"a.wav --bits 10", "a.flac --bits 12", "a.sigmf --bits 10",
	} {
		noted(t, "generate -s ntsc --lines 20 -o "+output)
		v := measured(t, strings.Fields(output)[0])
		assert.Empty(t, v.failed, output)
		assert.Equal(t, "100/0/75/0", v.Bars, output)
		assert.Equal(t, !slices.Contains([]string{"b.csv -t s16", "a.arb"}, output), v.Calibrated, output)
	}
}
