package standard

// All returns every standard, PAL first. The caller owns the result.
func All() []Standard {
	return []Standard{
		lines625("pal", "PAL B, D, G, H, I and K").with(pal(), 1),
		lines525("pal-m", "PAL of Brazil").with(palM(), 5),
		lines625("pal-n", "PAL of Argentina").with(palN(), 5),
		lines525("pal-60", "PAL colour at 4.43 MHz on 525 lines").with(pal60(), 10),
		lines525("ntsc", "NTSC M, with set-up").with(ntsc(), 10),
		lines525("ntsc-j", "NTSC of Japan, without set-up").with(ntsc(), 10).withoutSetUp(),
		lines525("ntsc-443", "NTSC colour at 4.43 MHz").with(ntsc443(), 10),
		lines625("secam", "SECAM B, D, G, K and L").withFM(secam()),
		lines625("mono-625", "625 lines without colour"),
		lines525("mono-525", "525 lines without colour"),
		lines625("secam-sumdiff", "SECAM carrying the sum and the difference (ES 285627)").withFM(sumDifference()),
		lines625("lineseq-625", "red, green and blue line by line (GB 1119358)").withSequence(),
		lines525("lineseq-525", "the same on 525 lines").withSequence(),
		ntsc240p("ntsc-240p", "NTSC on 262 lines, not interlaced, as from a games console"),
		pal288p("pal-288p", "PAL on 312 lines, not interlaced, as from a games console"),
		systemA("405", "405 lines of Britain, system A"),
		systemE("819", "819 lines of France, system E"),
		narrowband("nbtv", "the NBTV Club's 32 lines, for a sound card", rasterClub(), levels625.Sync),
		narrowband("baird", "Baird's 30 lines without sync, for a sound card", rasterBaird(), 0),
	}
}

func lines625(name, summary string) Standard {
	return Standard{
		Name: name, Summary: summary, Raster: raster625(), Levels: levels625, Tolerance: tolerances625,
		Fsc: fscPAL, DefaultRate: clock601,
	}
}

func lines525(name, summary string) Standard {
	return Standard{
		Name: name, Summary: summary, Raster: raster525(), Levels: levels525, Tolerance: tolerances525,
		Fsc: fscNTSC, DefaultRate: clock601,
	}
}

// with adds colour whose subcarrier has the given tolerance. A line rate that
// is locked to it has to be as good.
func (s Standard) with(q *QAM, tolerance Hertz) Standard {
	s.QAM, s.Fsc, s.DefaultRate = q, q.Subcarrier.Frequency, q.Subcarrier.Frequency.Times(4, 1)
	s.Tolerance.Subcarrier = tolerance
	if q.Subcarrier.Locked {
		s.Tolerance.LineRate = float64(tolerance / s.Fsc.Hertz())
	}
	return s
}

func (s Standard) withFM(m *FM) Standard {
	s.FM, s.DefaultRate = m, s.Fsc.Times(4, 1)
	s.Tolerance.Subcarrier, s.Tolerance.Carrier = 2*kHz, 0.025*s.Levels.White
	return s
}

func (s Standard) withSequence() Standard {
	s.Sequential = new(Sequential)
	return s
}

func (s Standard) withoutSetUp() Standard {
	s.Levels.Black = 0
	return s
}

const (
	us  = Microsecond
	ns  = Nanosecond
	kHz = Kilohertz
	mV  = Millivolt
)

var (
	fH625    = NewRate(15625, 1)
	fH525    = NewRate(4_500_000, 286)
	clock601 = NewRate(13_500_000, 1)

	fscPAL  = fH625.Times(1135*625+4, 4*625) // (1135/4 + 1/625) fH
	fscPALN = fH625.Times(917*625+4, 4*625)  // (917/4 + 1/625) fH
	fscPALM = fH525.Times(909, 4)
	fscNTSC = fH525.Times(455, 2)

	levels625 = Levels{Sync: -300 * mV, White: 700 * mV, BlankingCode: 256, WhiteCode: 844}
	levels525 = Levels{Sync: -40 * IRE, Black: 7.5 * IRE, White: 100 * IRE, BlankingCode: 240, WhiteCode: 800}

	tolerances625 = Tolerances{
		LineRate: 200e-6, SyncWidth: 0.2 * us, EqualisingWidth: 0.1 * us, BroadWidth: 0.2 * us, SyncRise: 100 * ns,
		PictureEarly: 0.3 * us, PictureLate: 0.3 * us, FrontPorch: 0.3 * us, Level: 9 * mV,
		SCH: 20, BurstStart: 0.1 * us, Carrier: 9 * mV,
	}
	tolerances525 = Tolerances{
		LineRate: 200e-6, SyncWidth: 0.1 * us, EqualisingWidth: 0.1 * us, BroadWidth: 0.1 * us, SyncRise: 20 * ns,
		PictureEarly: 0.1 * us, PictureLate: 0.2 * us, FrontPorch: 0.1 * us, Level: 1 * IRE,
		SCH: 10, BurstStart: 0.1 * us, Carrier: 1 * IRE,
	}
)

func raster625() Raster {
	return Raster{
		Lines: 625, LineRate: fH625,
		SyncWidth: 4.7 * us, EqualisingWidth: 2.35 * us, BroadWidth: fH625.Period()/2 - 4.7*us, SyncRise: 200 * ns,
		FieldSync: []PulseRun{
			{Equalising, 623.5, 625.5}, {Broad, 1, 3}, {Equalising, 3.5, 5.5},
			{Equalising, 311, 313}, {Broad, 313.5, 315.5}, {Equalising, 316, 318},
		},
		PictureStart: 10.5 * us, FrontPorch: 1.5 * us, BlankingRise: 300 * ns,
		Fields: []Field{{From: 23.5, To: 311, TopRow: 0}, {From: 336, To: 623.5, TopRow: 1}},
		Aspect: 4.0 / 3,
		Grid: Grid{
			Clock: clock601, Origin: 132, Width: 720, Rows: 576, DigitalRows: 576,
			PixelAspect: [2]int{59, 54},
		},
		Bandwidth: 6 * Megahertz, MinRate: 2 * sideband,
		// ITU-T J.63 Annex I.
		T: 100 * ns, ModulatedPulse: 2 * us,
		Multiburst: []Hertz{
			0.5 * Megahertz, 1 * Megahertz, 2 * Megahertz, 4 * Megahertz, 4.8 * Megahertz, 5.8 * Megahertz,
		},
	}
}

func raster525() Raster {
	return Raster{
		Lines: 525, LineRate: fH525,
		SyncWidth: 4.7 * us, EqualisingWidth: 2.3 * us, BroadWidth: fH525.Period()/2 - 4.7*us, SyncRise: 140 * ns,
		FieldSync: []PulseRun{
			{Equalising, 1, 3.5}, {Broad, 4, 6.5}, {Equalising, 7, 9.5},
			{Equalising, 263.5, 266}, {Broad, 266.5, 269}, {Equalising, 269.5, 272},
		},
		PictureStart: 9.2 * us, FrontPorch: 1.5 * us, BlankingRise: 140 * ns,
		Fields: []Field{{From: 21, To: 263.5, TopRow: 1}, {From: 283.5, To: 526, TopRow: 0}},
		Aspect: 4.0 / 3,
		// By common practice a 480-row frame begins on line 23, which is row 5.
		Grid: Grid{
			Clock: clock601, Origin: 122, Width: 720, Rows: 486, DigitalTop: 5, DigitalRows: 480,
			PixelAspect: [2]int{10, 11},
		},
		Bandwidth: 4.2 * Megahertz, MinRate: 2 * sideband,
		// ITU-T J.63 Annex II.
		T: 125 * ns, ModulatedPulse: 12.5 * 125 * ns,
		Multiburst: []Hertz{
			0.5 * Megahertz, 1 * Megahertz, 2 * Megahertz, 3 * Megahertz, 3.58 * Megahertz, 4.2 * Megahertz,
		},
	}
}

func pal() *QAM {
	return &QAM{
		Subcarrier: Subcarrier{Frequency: fscPAL, Offset: fH625.Times(1, 625), Locked: true, ZeroLine: 1},
		Filter:     Mask{1.3 * Megahertz, 3, 4 * Megahertz, 20},
		VSwitch:    []int{+1, -1},
		BurstStart: 5.6 * us, BurstCycles: 10, BurstRise: 300 * ns, BurstAmplitude: 300 * mV, BurstPhase: 135,
		// Bruch's sequence: the bursts on either side of every gap are at +135°.
		BurstBlanking: []Lines{{{1, 6}, {310, 318}, {622, 625}}, {{1, 5}, {311, 319}, {623, 625}}},
	}
}

func palN() *QAM {
	q := pal()
	q.Subcarrier.Frequency, q.Filter.Stop, q.BurstCycles = fscPALN, 3.6*Megahertz, 9
	return q
}

// palM numbers its lines as NTSC does. BT.1700 counts them from the first
// broad pulse, so its line 1, where the sequence starts, is line 4 here.
func palM() *QAM {
	return &QAM{
		Subcarrier: Subcarrier{Frequency: fscPALM, Locked: true, ZeroLine: 4},
		Filter:     Mask{1.3 * Megahertz, 2, 3.6 * Megahertz, 20},
		VSwitch:    []int{-1, +1},
		BurstStart: 5.3 * us, BurstCycles: 9, BurstRise: 300 * ns,
		BurstAmplitude: levels525.White * 3 / 7, BurstPhase: 135,
		BurstBlanking: []Lines{{{1, 11}, {263, 273}, {525, 525}}, {{1, 10}, {262, 272}}},
	}
}

// pal60 is no standard: it is PAL-M with the crystal and the ten-cycle burst of PAL.
func pal60() *QAM {
	q := palM()
	q.Subcarrier, q.BurstCycles = Subcarrier{Frequency: fscPAL, ZeroLine: 1}, 10
	return q
}

func ntsc() *QAM {
	return &QAM{
		Subcarrier: Subcarrier{Frequency: fscNTSC, Locked: true, ZeroLine: 1},
		Filter:     Mask{1.3 * Megahertz, 2, 3.6 * Megahertz, 20},
		NarrowQ:    Mask{0.4 * Megahertz, 2, 0.6 * Megahertz, 6},
		VSwitch:    []int{+1},
		BurstStart: 19 * fscNTSC.Period(), BurstCycles: 9, BurstRise: 300 * ns,
		BurstAmplitude: 40 * IRE, BurstPhase: 180,
		BurstBlanking: []Lines{{{1, 9}, {264, 272}}},
	}
}

// ntsc443 is no standard: it is NTSC with the crystal and the ten-cycle burst of PAL.
func ntsc443() *QAM {
	q := ntsc()
	q.Subcarrier, q.BurstCycles = Subcarrier{Frequency: fscPAL, ZeroLine: 1}, 10
	return q
}

func secam() *FM {
	rest := func(harmonic int64) Subcarrier {
		return Subcarrier{Frequency: fH625.Times(harmonic, 1), Locked: true, ZeroLine: 1}
	}
	return &FM{
		Signals: [2]FMSignal{
			{
				Name: "dr", Red: -1.902, Rest: rest(282), Deviation: 280 * kHz, DeviationTolerance: 9 * kHz,
				IdentLevel: +1.25, IdentRise: 15 * us,
			},
			{
				Name: "db", Blue: 1.505, Rest: rest(272), Deviation: 230 * kHz, DeviationTolerance: 7 * kHz,
				IdentLevel: -1.52, IdentRise: 18 * us,
			},
		},
		Filter:       Mask{1.3 * Megahertz, 3, 3.5 * Megahertz, 30},
		EmphasisZero: 85 * kHz, EmphasisPole: 255 * kHz,
		Lowest: 3900 * kHz, Highest: 4756 * kHz,
		BellCentre: 4286 * kHz, BellZeroQ: 16, BellPoleQ: 1.26, Amplitude: 0.23 * levels625.White,
		CarrierStart: 5.6 * us,
		// BT.1700 note 1 inverts alternate frames; many accounts say fields.
		LinePhases: []Degrees{0, 0, 180}, FramePhases: []Degrees{0, 180},
		IdentLines: Lines{{7, 15}, {320, 328}},
	}
}

// sumDifference has half the weights of the patent's example, which would
// overdrive the carrier twofold. These bring 75 % bars to 0.99 of the deviation.
func sumDifference() *FM {
	const a, b = 1.498, 0.749
	m := secam()
	m.Signals[0].Name, m.Signals[0].Red, m.Signals[0].Blue = "d1", a, +b
	m.Signals[1].Name, m.Signals[1].Red, m.Signals[1].Blue = "d2", a, -b
	return m
}
