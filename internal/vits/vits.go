// Package vits holds the insertion test signals of ITU-T J.63, and VIRS.
package vits

import (
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Set is the test lines of one raster.
type Set struct {
	// Lines is keyed by their numbers.
	Lines map[int]Line
	// BarFrom and BarTo are the edges of the white bar.
	BarFrom, BarTo standard.Seconds
	// TopTread is the level of the modulated staircase's last step.
	TopTread standard.Volts
}

// For returns the test lines of a standard; ok is false if its raster has none.
func For(std standard.Standard) (s Set, ok bool) {
	build, ok := map[int]func(standard.Standard) Set{625: annexI, 525: annexII}[std.Raster.Lines]
	if !ok {
		return s, false
	}
	return build(std), true
}

const (
	us  = standard.Microsecond
	mV  = standard.Millivolt
	ire = standard.IRE
)

// edge is the step of a sine-squared pulse with the given half-amplitude duration.
func edge(duration standard.Seconds) dsp.Edge {
	return dsp.SineSquaredEdge(0.96438 * float64(duration))
}

func level(from, to standard.Seconds, edge dsp.Edge, height standard.Volts) element {
	return element{shape: gate(from, to, edge), luma: height}
}

// carrier is given from peak to peak, as the standard prints it.
func carrier(from, to standard.Seconds, edge dsp.Edge, peakToPeak standard.Volts, phase standard.Degrees) element {
	return element{shape: gate(from, to, edge), chroma: peakToPeak / 2, phase: phase}
}

// pulses returns the 2T pulse B1 and the modulated pulse F.
func pulses(std standard.Standard, b1, f standard.Seconds, phase standard.Degrees) Line {
	white := std.Levels.White
	return Line{
		{shape: sineSquared(b1, 2*std.Raster.T), luma: white},
		{sineSquared(f, std.Raster.ModulatedPulse), white / 2, white / 2, phase},
	}
}

func staircase(risers []standard.Seconds, end standard.Seconds, edge dsp.Edge, step standard.Volts) (l Line) {
	for _, at := range risers {
		l = append(l, level(at, end, edge, step))
	}
	return l
}

func multiburst(r standard.Raster, starts []standard.Seconds, cycles []int, peakToPeak standard.Volts) (l Line) {
	for i, frequency := range r.Multiburst[:min(len(r.Multiburst), len(starts))] {
		l = append(l, element{shape: packet(starts[i], frequency, cycles[i]), luma: peakToPeak / 2})
	}
	return l
}

// annexI is for 625 lines. Its subcarrier does not follow PAL's V switch.
func annexI(std standard.Standard) Set {
	const phase = 60
	sharp, envelope := edge(2*std.Raster.T), dsp.SineSquaredEdge(float64(1*us))
	// §2.4 asks for risers whose spectrum has its first null at the subcarrier.
	stairs := staircase([]standard.Seconds{40 * us, 44 * us, 48 * us, 52 * us, 56 * us}, 62*us, edge(std.Fsc.Period()), 140*mV)
	bar, pedestal, pulse := level(12*us, 22*us, sharp, 700*mV), level(12*us, 62*us, sharp, 350*mV), pulses(std, 26*us, 32*us, phase)
	packets := multiburst(std.Raster, []standard.Seconds{24 * us, 30 * us, 36 * us, 42 * us, 48 * us, 54 * us}, []int{2, 5, 11, 22, 26, 32}, 420*mV)
	return Set{BarFrom: 12 * us, BarTo: 22 * us, TopTread: 700 * mV, Lines: map[int]Line{
		17:  slices.Concat(Line{bar}, pulse, stairs),
		18:  append(packets, pedestal, level(12*us, 16*us, sharp, 210*mV), level(16*us, 20*us, sharp, -210*mV)),
		330: slices.Concat(Line{bar, pulse[0], carrier(30*us, 60*us, envelope, 280*mV, phase)}, stairs),
		331: {
			pedestal, carrier(14*us, 18*us, envelope, 140*mV, phase), carrier(18*us, 22*us, envelope, 420*mV, phase),
			carrier(22*us, 28*us, envelope, 700*mV, phase), carrier(34*us, 60*us, envelope, 420*mV, phase),
		},
	}}
}

// annexII is for 525 lines: the composite and the combination signal of NTC-7.
func annexII(std standard.Standard) Set {
	at := func(n standard.Seconds) standard.Seconds { return (n + 24) * std.Raster.LineRate.Period() / 128 }
	sharp, soft, envelope := edge(std.Raster.T), edge(2*std.Raster.T), dsp.SineSquaredEdge(float64(0.4*us))
	// With a V switch, only the burst's mean axis is the same on every line (BT.1439 Annex 1, Table 1).
	phase := standard.Degrees(90)
	if std.QAM != nil && len(std.QAM.VSwitch) > 1 {
		phase = 180
	}
	packets := multiburst(std.Raster, []standard.Seconds{at(12), at(24), at(32), at(40), at(48), at(56)}, []int{2, 3, 7, 10, 12, 15}, 50*ire)
	// The times of VIRS are those of IEC 60857; its levels are from secondary sources.
	virs := Line{
		level(12*us, 36*us, soft, 70*ire), carrier(12*us, 36*us, dsp.SineSquaredEdge(float64(us)), 40*ire, 180),
		level(36*us, 48*us, soft, 50*ire), level(48*us, 60*us, soft, 7.5*ire),
	}
	return Set{BarFrom: at(0), BarTo: at(36), TopTread: 90 * ire, Lines: map[int]Line{
		17: slices.Concat(Line{level(at(0), at(36), sharp, 100*ire), carrier(at(60), at(98), envelope, 40*ire, 180)},
			pulses(std, at(44), at(51), 180), staircase([]standard.Seconds{at(68), at(74), at(80), at(86), at(92)}, at(100), soft, 18*ire)),
		280: append(packets, level(at(0), at(8), sharp, 100*ire), level(at(8), at(100), sharp, 50*ire),
			carrier(at(68), at(76), envelope, 20*ire, phase), carrier(at(76), at(84), envelope, 40*ire, phase), carrier(at(84), at(96), envelope, 80*ire, phase)),
		19: virs, 282: virs,
	}}
}
