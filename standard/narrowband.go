package standard

import "math"

// Narrowband reports whether the raster is slow enough for a sound channel.
func (r Raster) Narrowband() bool { return r.LineRate.Hertz() < Kilohertz }

// Upright returns the raster on which pictures are drawn and shown. That is r
// itself unless its lines are Vertical. Then it has the same frame rate, but a
// finer grid of square pixels that lies as the viewer sees it; it is no signal.
func (r Raster) Upright() Raster {
	const pixelsPerLine = 8
	if !r.Vertical {
		return r
	}
	width := pixelsPerLine * r.Grid.Rows
	rows := int(math.Round(float64(width) * r.Aspect))
	r.Grid = Grid{
		Clock: r.LineRate.Times(int64(width), 1), Width: width, Rows: rows, DigitalRows: rows,
		PixelAspect: [2]int{1, 1},
	}
	r.PictureStart, r.FrontPorch = r.Grid.Time(-0.5), r.Grid.Time(0.5)
	r.Vertical, r.Aspect = false, 1/r.Aspect
	return r
}

// narrowband has only our own tolerances, but for the width of the Club's pulse.
// A picture that runs right up to a pulse takes some 10 µs off that.
func narrowband(name, summary string, r Raster, sync Volts) Standard {
	levels := levels625
	levels.Sync = sync
	return Standard{
		Name: name, Summary: summary, Raster: r, Levels: levels, DefaultRate: r.Grid.Clock,
		Tolerance: Tolerances{
			LineRate: 0.01, SyncWidth: 100 * us, SyncShort: 60 * us, SyncRise: 40 * us,
			PictureEarly: 100 * us, PictureLate: 50 * us, FrontPorch: 50 * us, Level: 30 * mV,
		},
	}
}

// rasterClub is the standard of the Narrow-bandwidth Television Association. It
// allows a pulse of 0.1 to 0.25 ms and needs no porches; these are our choice.
func rasterClub() Raster {
	return Raster{
		Lines: 32, LineRate: NewRate(400, 1),
		SyncWidth: 150 * us, SyncRise: 40 * us,
		FieldSync:    []PulseRun{{NoPulse, 1, 1}},
		PictureStart: 200 * us, FrontPorch: 50 * us, BlankingRise: 40 * us,
		Fields: []Field{{From: 1, To: 33}},
		Aspect: 3.0 / 2, Vertical: true,
		Grid: Grid{
			Clock: NewRate(48000, 1), Origin: 8, Width: 112, Rows: 32, DigitalRows: 32,
			PixelAspect: [2]int{4, 9},
		},
		Bandwidth: 10 * kHz, MinRate: 32 * kHz,
		T: 50 * us, Multiburst: []Hertz{4 * kHz, 7 * kHz, 10 * kHz},
	}
}

// rasterBaird has no pulses, only a dark strip between its lines. The width of
// that is our choice.
func rasterBaird() Raster {
	r := rasterClub()
	r.Lines, r.LineRate, r.Fields, r.Aspect = 30, NewRate(375, 1), []Field{{From: 1, To: 31}}, 7.0/3
	r.SyncWidth, r.FieldSync, r.PictureStart, r.FrontPorch = 0, nil, 100*us, 100*us
	r.Grid = Grid{Clock: r.Grid.Clock, Origin: 2, Width: 124, Rows: 30, DigitalRows: 30, PixelAspect: [2]int{175, 296}}
	return r
}
