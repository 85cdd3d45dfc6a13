package main

import (
	"bytes"
	"encoding/binary"
	"encoding/csv"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

func columns(t *testing.T, text []byte) map[string][]float64 {
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	require.NoError(t, err)
	all := map[string][]float64{}
	for _, row := range rows[1:] {
		for i, cell := range row {
			value, err := strconv.ParseFloat(cell, 64)
			require.NoError(t, err)
			all[rows[0][i]] = append(all[rows[0][i]], value)
		}
	}
	return all
}

// channels splits a 16-bit WAV file.
func channels(t *testing.T, path string, rate float64) []testkit.Trace {
	wav := chunks(t, read(t, path))
	traces := slices.Repeat([]testkit.Trace{{Rate: rate}}, int(wav["fmt "][2]))
	for i := range len(wav["data"]) / 2 {
		trace := &traces[i%len(traces)]
		trace.Samples = append(trace.Samples, float32(int16(binary.LittleEndian.Uint16(wav["data"][2*i:])))/32767)
	}
	return traces
}

func TestTraceSubcarrier(t *testing.T) {
	// The comparator starts at sinc 0.1 · sin 87.9°, and the filter's gain is 24.69 ppm.
	got := columns(t, must(t, "trace subcarrier --cold-start --start-phase -70 --crystal-ppm 50 --train-detune 1 -o -"))
	require.Len(t, got["time_s"], 2500)
	for name, want := range map[string][2]float64{
		"time_s": {0, 2499 * 64e-6}, "phase_error_deg": {-70, 18}, "comparator": {0.983, 0}, "pull_ppm": {24.27, -50},
		"frequency_error_hz": {329.3, 0}, "locked": {0, 1},
	} {
		assert.InDelta(t, want[0], got[name][0], 0.002*max(1, want[0]), name)
		assert.InDelta(t, want[1], got[name][2499], 1e-3, name)
	}
}

func TestOneLineDriveFeedsPALNTSCAndSECAMAtOnce(t *testing.T) {
	inTempDir(t)
	must(t, "trace subcarrier --also ntsc --also secam --also 100+1/4 --crystal-ppm 40 -r 16M -n 1 -o all.wav")
	for i, carrier := range channels(t, "all.wav", 16e6) {
		fit := carrier.Fit([]float64{4433618.75, 227.5 * 15625, 282 * 15625, 272 * 15625, 100.25 * 15625}[i])
		assert.InDeltaSlice(t, []float64{0.5, 0, 0}, []float64{fit.Amplitude, fit.Phase, fit.Residual}, 1e-3)
	}
}

func TestDrivePulses(t *testing.T) {
	inTempDir(t)
	const us = 1e-6
	for timing, want := range map[string]struct{ sync, frontPorch, start, burstEnd, firstPicture float64 }{
		"standard": {4.7, 1.5, 10.5, 7.8555, 22.5*64 + 10.5}, "clock80": {4.73, 1.6, 10.4, 7.86, 17.5*64 + 10.4},
	} {
		must(t, "trace pulses -r 16M -n 1 -o a.wav --timing "+timing)
		drives := channels(t, "a.wav", 16e6)
		require.Len(t, drives, 7)
		require.Len(t, drives[0].Samples, 640000)
		edge := func(drive int, from, to float64) float64 { return drives[drive].Crossing(0.5, from*us, to*us) / us }
		const line = 100 * 64
		assert.InDeltaSlice(t,
			[]float64{line, line + want.sync, line - want.frontPorch,
				line + want.start, want.firstPicture, line - want.frontPorch, line + want.sync,
				5 * 64, 310 * 64, line + 5.6, line + want.burstEnd, line, 312.5 * 64},
			[]float64{edge(0, line-9, line+2), edge(0, line+2, line+30),
				edge(1, line-9, line), edge(1, line, line+30), edge(1, 0, 2000),
				edge(2, line-9, line), edge(2, line, line+30),
				edge(3, 0, 1000), edge(3, 1000, 30000), edge(4, line, line+30),
				edge(4, line+6, line+30), edge(5, line-9, line+9), edge(6, 0, 30000)},
			0.002, timing)
	}
}

// GTKWave's own converters read the file and write it out again.
func TestVCD(t *testing.T) {
	inTempDir(t)
	must(t, "trace pulses --timing clock80 -o a.vcd")
	check := func(text string) {
		wires, rises, now := map[string]string{}, map[string][]int{}, 0
		for line := range strings.Lines(text) {
			switch words := strings.Fields(line); {
			case strings.HasPrefix(line, "$var"):
				wires[words[3]] = words[4]
			case line[0] == '#':
				now, _ = strconv.Atoi(words[0][1:])
			case line[0] == '1':
				rises[wires[words[0][1:]]] = append(rises[wires[words[0][1:]]], now)
			}
		}
		assert.Len(t, rises["sync"], 4*(625+15))
		assert.Len(t, rises["burst_gate"], 4*(625-18))
		assert.Equal(t, []int{0}, rises["field_1"])
		assert.Equal(t, 6*64_000_000+5_600_000, rises["burst_gate"][0])
	}
	check(string(read(t, "a.vcd")))
	assert.Len(t, columns(t, must(t, "trace pulses -n 1 -o -")), 8)

	testkit.Run(t, "vcd2fst", "a.vcd", "a.fst")
	check(string(testkit.Run(t, "fst2vcd", "a.fst")))
}

func TestGenlockFromTheCommandLine(t *testing.T) {
	inTempDir(t)
	write(t, "reference.raw", must(t, "generate -s mono-625 -r 4M -d 0.6 -o - --container raw")[2*256*9:])
	const flags = " --genlock reference.raw --genlock-rate 4M --genlock-lines 2 --genlock-ns 500 "
	r := try(nil, "generate -r 16M -p black -d 0.8 -o a.wav"+flags)
	assert.Regexp(t, `(?s)subcarrier is unlocked.*genlock is in step.*`+
		`0\.60\d s: the reference has stopped; genlock is holding over`, r.errors)
	assert.Contains(t, r.errors, "the subcarrier is locked")

	// Field sync of frame 12 begins 9 lines early, and 2 lines and 500 ns late.
	start := 0.48 - 7*64e-6 + 500e-9
	signal := channels(t, "a.wav", 16e6)[0].From(start)
	assert.InDelta(t, 0, signal.Crossing(-0.15, -1e-6, 1e-6), 10e-9)
	assert.InDelta(t, 27.3e-6, signal.Crossing(-0.15, 1e-6, 30e-6), 10e-9)

	piece := try(read(t, "reference.raw"), "generate -q -r 16M -p black --start-frame 3 -n 17 -o - --container raw"+
		strings.Replace(flags, "reference.raw", "-", 1))
	assert.True(t, len(piece.out) > 1e7 && bytes.HasSuffix(chunks(t, read(t, "a.wav"))["data"], piece.out))

	got := columns(t, must(t, "trace genlock -d 0.5 -o -"+flags))
	assert.InDelta(t, 7-0.5/64, slices.Max(got["field_error_lines"]), 0.01)
	assert.Equal(t, 1.0, slices.Max(got["y"]))
	assert.Equal(t, 1.0, got["in_step"][len(got["in_step"])-1])
}

func TestPlots(t *testing.T) {
	inTempDir(t)
	must(t, "generate -s mono-625 -r 4M -n 5 -o reference.wav")
	for _, line := range []string{
		"subcarrier --cold-start",
		"pulses",
		"pulses -s ntsc --line 9 --lines 2",
		"genlock --genlock reference.wav --genlock-lines 9 -d 0.3",
	} {
		must(t, "trace -o a.png "+line)
		img := readPNG(t, read(t, "a.png"))
		assert.Greater(t, ink(img, img.Bounds()).Dx(), img.Bounds().Dx()*3/4, line)
	}
}

func TestThePatentsConverter(t *testing.T) {
	inTempDir(t)
	for _, names := range [][2]string{{"ntsc", "lineseq-525"}, {"pal", "lineseq-625"}, {"pal", "lineseq-525"}} {
		must(t, "generate -n 2 -o in.wav -s "+names[0])
		r := try(must(t, "decode in.wav -o -"), "generate - -o seq.wav -s "+names[1])
		require.Equal(t, exitSuccess, r.code, r.errors)

		// Lines 100, 101 and 102 are red, green and blue.
		period, black, white := 64e-6, 0.0, 0.7
		if names[1] == "lineseq-525" {
			period, black, white = 286/4.5e6, 7.5/140, 100.0/140
		}
		signal := channels(t, "seq.wav", 13.5e6)[0]
		for bar, want := range testkit.Bars {
			for primary, level := range want {
				at := float64(99+primary)*period + (13.3+6.5*float64(bar))*1e-6
				got := (signal.Window(at-0.5e-6, at+0.5e-6).Mean() - black) / (white - black)
				assert.InDelta(t, level, got, 0.01, "%v", names)
			}
		}
		must(t, "decode seq.wav -o a.png -s "+names[1])
		assert.InDeltaSlice(t, testkit.Bars[5][:], rgbAt(readPNG(t, read(t, "a.png")), 490, 200), 0.015)
	}
}

func TestVariantsGoBothWays(t *testing.T) {
	for _, flags := range []string{
		"-s pal --subcarrier 230-1/4 --no-25hz", "-s secam-sumdiff --sum-diff 1,1", "-s lineseq-625 --ring-reset even",
	} {
		inTempDir(t)
		must(t, "generate -n 1 -o a.wav "+flags)
		must(t, "decode a.wav -o a.png "+flags)
		assert.InDeltaSlice(t, testkit.Bars[5][:], rgbAt(readPNG(t, read(t, "a.png")), 490, 200), 0.02, flags)
	}
}

func TestBadSettingsOfTheCircuits(t *testing.T) {
	inTempDir(t)
	must(t, "generate -s mono-525 -r 4M -n 2 -o ntsc.wav")
	checkRefusals(t, []refusal{
		{"generate -o a.wav --figure 4", 2, "figure 4 cannot"},
		{"generate -o a.wav --subcarrier 4.43M", 2, "283+1/2"},
		{"generate -o a.wav --subcarrier 283+1/17", 2, "limit is 16"},
		{"generate -o a.wav --subcarrier 900", 2, "too slow"},
		{"generate -o a.wav -s secam --subcarrier 283", 2, "no single subcarrier"},
		{"generate -o a.wav -s ntsc --no-25hz", 2, "no 25 Hz"},
		{"generate -o a.wav -s secam --sum-diff 1,1", 2, "secam-sumdiff"},
		{"generate -o a.wav --ring-reset even", 2, "no ring counter"},
		{"generate -o a.wav --pull-range 0", 2, "cannot be 0"},
		{"generate -o a.wav --start-phase 9", 2, "--cold-start"},
		{"generate -o a.wav --flip-flop-delay 9", 2, "--timing clock80"},
		{"generate -o a.wav --timing clock80 --flip-flop-delay 900", 2, "from 0 to 350"},
		{"generate -o a.wav --genlock-ns 9", 2, "--genlock"},
		{"generate -o a.wav --genlock ntsc.wav --genlock-mode reset", 2, "80 fH"},
		{"generate -o a.wav - --genlock -", 2, "only once"},
		{"generate -o ntsc.wav --genlock ntsc.wav", 2, "same file"},
		{"generate -o a.wav --genlock ntsc.wav", 1, "the reference has 525 lines"},
		{"trace -o a.csv", 2, "subcarrier, genlock, pulses"},
		{"trace subcarrier -o a.vcd", 2, ".csv, .png, .wav"},
		{"trace subcarrier -o a.csv -s mono-625", 2, "no subcarrier"},
		{"trace genlock -o a.csv", 2, "--genlock"},
		{"trace genlock -o a.csv --genlock ntsc.wav", 1, "525 lines"},
		{"trace pulses -o a.png --line 700", 2, "from 1 to 625"},
	})
}
