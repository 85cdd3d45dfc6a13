package standard

// No standard defines the rasters of games consoles. Here each is the first field
// of the interlaced raster, made a whole number of lines.

func progressive(s Standard, r Raster, blanked Lines) Standard {
	g, rows := &r.Grid, int(r.Fields[0].To-r.Fields[0].From)
	g.Rows, g.DigitalTop, g.DigitalRows, g.PixelAspect[1] = rows, 0, rows, 2*g.PixelAspect[1]
	s.Raster, s.QAM.BurstBlanking = r, []Lines{blanked}
	return s
}

func ntsc240p(name, summary string) Standard {
	r := raster525()
	r.Lines, r.Fields = 262, []Field{{From: 23, To: 263}}
	r.FieldSync = []PulseRun{{Equalising, 1, 3.5}, {Broad, 4, 6.5}, {Equalising, 7, 9.5}}
	return progressive(lines525(name, summary).with(ntsc(), 10).withoutSetUp(), r, Lines{{1, 9}})
}

// pal288p has a free crystal, since the 25 Hz offset belongs to 625 lines.
func pal288p(name, summary string) Standard {
	r, q := raster625(), pal()
	r.Lines, r.Fields = 312, []Field{{From: 22, To: 310}}
	r.FieldSync = []PulseRun{{Equalising, 310, 312.5}, {Broad, 1, 3}, {Equalising, 3.5, 5.5}}
	q.Subcarrier = Subcarrier{Frequency: fscPAL, ZeroLine: 1}
	return progressive(lines625(name, summary).with(q, 10), r, Lines{{1, 6}, {310, 312}})
}

// The figures of systems A and E are from secondary sources: BT.470-6 no longer
// has them. Their grids, test signals and most tolerances are our own.

func systemA(name, summary string) Standard {
	fH := NewRate(10125, 1)
	r := Raster{
		Lines: 405, LineRate: fH,
		SyncWidth: 9 * us, BroadWidth: 40 * us, SyncRise: 250 * ns,
		FieldSync:    []PulseRun{{Broad, 1, 4.5}, {Broad, 203.5, 207}},
		PictureStart: 16.8 * us, FrontPorch: fH.Period() - (16.8+80.3)*us, BlankingRise: 300 * ns,
		Fields: []Field{{From: 15, To: 203.5, TopRow: 1}, {From: 217.5, To: 406, TopRow: 0}},
		Aspect: 4.0 / 3,
		Grid: Grid{
			Clock: fH.Times(800, 1), Origin: 130, Width: 664, Rows: 378, DigitalRows: 378,
			PixelAspect: [2]int{31, 40},
		},
		Bandwidth: 3 * Megahertz, MinRate: 2 * Megahertz,
		T: 167 * ns,
		Multiburst: []Hertz{
			0.5 * Megahertz, 1 * Megahertz, 1.5 * Megahertz, 2 * Megahertz, 2.5 * Megahertz, 3 * Megahertz,
		},
	}
	return Standard{
		Name: name, Summary: summary, Raster: r, Levels: levels625, DefaultRate: r.Grid.Clock,
		Tolerance: Tolerances{
			LineRate: 200e-6, SyncWidth: 1 * us, BroadWidth: 2 * us, SyncRise: 100 * ns,
			PictureEarly: 0.5 * us, PictureLate: 0.5 * us, FrontPorch: 0.3 * us, Level: 9 * mV,
		},
	}
}

func systemE(name, summary string) Standard {
	fH, levels := NewRate(20475, 1), levels625
	levels.Black = 50 * mV
	r := Raster{
		Lines: 819, LineRate: fH,
		SyncWidth: 2.5 * us, BroadWidth: 20 * us, SyncRise: 120 * ns,
		FieldSync:    []PulseRun{{Broad, 1, 1}, {Broad, 410.5, 410.5}},
		PictureStart: 8.9 * us, FrontPorch: fH.Period() - (8.9+39.44)*us, BlankingRise: 150 * ns,
		Fields: []Field{{From: 39, To: 407.5, TopRow: 1}, {From: 448.5, To: 817, TopRow: 0}},
		Aspect: 4.0 / 3,
		Grid: Grid{
			Clock: fH.Times(1320, 1), Origin: 234, Width: 1080, Rows: 738, DigitalRows: 738,
			PixelAspect: [2]int{12, 13},
		},
		Bandwidth: 10 * Megahertz, MinRate: 6 * Megahertz,
		T:          50 * ns,
		Multiburst: []Hertz{1 * Megahertz, 2 * Megahertz, 4 * Megahertz, 6 * Megahertz, 8 * Megahertz, 10 * Megahertz},
	}
	return Standard{
		Name: name, Summary: summary, Raster: r, Levels: levels, DefaultRate: r.Grid.Clock,
		Tolerance: Tolerances{
			LineRate: 200e-6, SyncWidth: 0.1 * us, BroadWidth: 1 * us, SyncRise: 60 * ns,
			PictureEarly: 0.2 * us, PictureLate: 0.2 * us, FrontPorch: 0.1 * us, Level: 9 * mV,
		},
	}
}
