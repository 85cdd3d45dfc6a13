// Package vits holds the insertion test signals of ITU-T J.63, and VIRS.
package vits

import (
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Set is the test lines of one raster, and where an instrument finds their elements.
type Set struct {
	// Lines is keyed by their numbers.
	Lines map[int]Line
	// The lines with the bar, the pulses and a staircase; with the modulated staircase;
	// with the multiburst; with the three levels of chroma; and with VIRS, or 0.
	PulseLine, StairLine, MultiburstLine, ChromaLine, VIRSLine int

	Bar Span
	// Baseline is the point b1 of BT.1439. Pulse and Modulated are the peaks of B1 and F.
	Baseline, Pulse, Modulated standard.Seconds
	// Treads are the staircase's steps, from blanking up. They end with its subcarrier.
	Treads []Span
	// StairPhase is the phase of the subcarrier on the staircase.
	StairPhase standard.Degrees
	Packets    []Packet
	// The packets are as high, from peak to peak, as the step between these.
	Flag [2]Span
	// Chroma holds the three levels, from peak to peak. Pedestal is what they stand on, bare.
	Chroma   [3]Span
	Pedestal Span
	// VIRS holds the luma under its chroma, its grey and its black.
	VIRS [3]Span
}

// Span is a level between two times.
type Span struct {
	From, To standard.Seconds
	Level    standard.Volts
}

// Middle returns the time at which to read the level.
func (s Span) Middle() standard.Seconds { return (s.From + s.To) / 2 }

// Packet is a part of the multiburst.
type Packet struct {
	From      standard.Seconds
	Frequency standard.Hertz
	Cycles    int
}

// The subcarrier of VIRS, from peak to peak. Its phase is from secondary sources.
const (
	VIRSChroma = 40 * ire
	VIRSPhase  = 180
)

// TopTread returns the level of the staircase's last step.
func (s Set) TopTread() standard.Volts { return s.Treads[len(s.Treads)-1].Level }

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

func level(s Span, edge dsp.Edge) element {
	return element{shape: gate(s.From, s.To, edge), luma: s.Level}
}

// carrier has its level from peak to peak, as the standard prints it.
func carrier(s Span, edge dsp.Edge, phase standard.Degrees) element {
	return element{shape: gate(s.From, s.To, edge), chroma: s.Level / 2, phase: phase}
}

// treads returns the steps between some times.
func treads(step standard.Volts, times ...standard.Seconds) (spans []Span) {
	for i, to := range times[1:] {
		spans = append(spans, Span{times[i], to, standard.Volts(i) * step})
	}
	return spans
}

func packets(r standard.Raster, starts []standard.Seconds, cycles ...int) (all []Packet) {
	for i, frequency := range r.Multiburst[:min(len(r.Multiburst), len(starts))] {
		all = append(all, Packet{starts[i], frequency, cycles[i]})
	}
	return all
}

// pulses returns the 2T pulse B1 and the modulated pulse F.
func (s Set) pulses(std standard.Standard) Line {
	white := std.Levels.White
	return Line{
		{shape: sineSquared(s.Pulse, 2*std.Raster.T), luma: white},
		{sineSquared(s.Modulated, std.Raster.ModulatedPulse), white / 2, white / 2, s.StairPhase},
	}
}

func (s Set) staircase(end standard.Seconds, edge dsp.Edge) (l Line) {
	for _, t := range s.Treads[1:] {
		l = append(l, level(Span{t.From, end, s.Treads[1].Level}, edge))
	}
	return l
}

func (s Set) stairCarrier(peakToPeak standard.Volts, edge dsp.Edge) element {
	return carrier(Span{s.Treads[0].From, s.Treads[len(s.Treads)-1].To, peakToPeak}, edge, s.StairPhase)
}

func (s Set) multiburst() (l Line) {
	for _, p := range s.Packets {
		amplitude := (s.Flag[0].Level - s.Flag[1].Level) / 2
		l = append(l, element{shape: packet(p.From, p.Frequency, p.Cycles), luma: amplitude})
	}
	return l
}

func (s Set) threeLevels(edge dsp.Edge, phase standard.Degrees) (l Line) {
	for _, c := range s.Chroma {
		l = append(l, carrier(c, edge, phase))
	}
	return l
}

// annexI is for 625 lines. Its subcarrier does not follow PAL's V switch.
func annexI(std standard.Standard) Set {
	s := Set{
		PulseLine: 17, MultiburstLine: 18, StairLine: 330, ChromaLine: 331,
		Bar: Span{12 * us, 22 * us, 700 * mV}, Pulse: 26 * us, Modulated: 32 * us, Baseline: 36 * us,
		Treads: treads(140*mV, 30*us, 40*us, 44*us, 48*us, 52*us, 56*us, 60*us), StairPhase: 60,
		Packets: packets(std.Raster, []standard.Seconds{24 * us, 30 * us, 36 * us, 42 * us, 48 * us, 54 * us},
			2, 5, 11, 22, 26, 32),
		Flag:     [2]Span{{12 * us, 16 * us, 560 * mV}, {16 * us, 20 * us, 140 * mV}},
		Chroma:   [3]Span{{14 * us, 18 * us, 140 * mV}, {18 * us, 22 * us, 420 * mV}, {22 * us, 28 * us, 700 * mV}},
		Pedestal: Span{28 * us, 34 * us, 350 * mV},
	}
	sharp, envelope := edge(2*std.Raster.T), dsp.SineSquaredEdge(float64(1*us))
	// §2.4 asks for risers whose spectrum has its first null at the subcarrier.
	stairs := s.staircase(62*us, edge(std.Fsc.Period()))
	bar, pulses := level(s.Bar, sharp), s.pulses(std)
	s.Lines = map[int]Line{
		s.PulseLine: slices.Concat(Line{bar}, pulses, stairs),
		s.MultiburstLine: append(s.multiburst(),
			level(s.Flag[0], sharp), level(s.Flag[1], sharp), level(Span{20 * us, 62 * us, 350 * mV}, sharp)),
		s.StairLine: append(Line{bar, pulses[0], s.stairCarrier(280*mV, envelope)}, stairs...),
		s.ChromaLine: append(s.threeLevels(envelope, s.StairPhase),
			level(Span{12 * us, 62 * us, 350 * mV}, sharp),
			carrier(Span{34 * us, 60 * us, 420 * mV}, envelope, s.StairPhase)),
	}
	return s
}

// annexII is for 525 lines: the composite and the combination signal of NTC-7.
func annexII(std standard.Standard) Set {
	at := func(n standard.Seconds) standard.Seconds { return (n + 24) * std.Raster.LineRate.Period() / 128 }
	s := Set{
		PulseLine: 17, StairLine: 17, MultiburstLine: 280, ChromaLine: 280, VIRSLine: 19,
		Bar: Span{at(0), at(36), 100 * ire}, Pulse: at(44), Modulated: at(51), Baseline: at(58),
		Treads: treads(18*ire, at(60), at(68), at(74), at(80), at(86), at(92), at(98)), StairPhase: 180,
		Packets: packets(std.Raster, []standard.Seconds{at(12), at(24), at(32), at(40), at(48), at(56)},
			2, 3, 7, 10, 12, 15),
		Flag:     [2]Span{{at(0), at(8), 100 * ire}, {at(8), at(12), 50 * ire}},
		Chroma:   [3]Span{{at(68), at(76), 20 * ire}, {at(76), at(84), 40 * ire}, {at(84), at(96), 80 * ire}},
		Pedestal: Span{at(64), at(68), 50 * ire},
		// The times of VIRS are from IEC 60857; its levels are from secondary sources.
		VIRS: [3]Span{{12 * us, 36 * us, 70 * ire}, {36 * us, 48 * us, 50 * ire}, {48 * us, 60 * us, 7.5 * ire}},
	}
	sharp, soft, envelope := edge(std.Raster.T), edge(2*std.Raster.T), dsp.SineSquaredEdge(float64(0.4*us))
	// With a V switch, only the burst's mean axis is the same on every line (BT.1439 Annex 1, Table 1).
	phase := standard.Degrees(90)
	if std.QAM != nil && len(std.QAM.VSwitch) > 1 {
		phase = 180
	}
	virs := Line{
		level(s.VIRS[0], soft), level(s.VIRS[1], soft), level(s.VIRS[2], soft),
		carrier(Span{s.VIRS[0].From, s.VIRS[0].To, VIRSChroma}, dsp.SineSquaredEdge(float64(us)), VIRSPhase),
	}
	s.Lines = map[int]Line{
		s.PulseLine: slices.Concat(Line{level(s.Bar, sharp), s.stairCarrier(40*ire, envelope)},
			s.pulses(std), s.staircase(at(100), soft)),
		s.MultiburstLine: slices.Concat(s.multiburst(), s.threeLevels(envelope, phase),
			Line{level(s.Flag[0], sharp), level(Span{at(8), at(100), 50 * ire}, sharp)}),
		s.VIRSLine: virs, 282: virs,
	}
	return s
}
