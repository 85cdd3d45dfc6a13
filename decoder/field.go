package decoder

import (
	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/parallel"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/internal/separation/comb"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// A line is decoded on the pixel grid, with margins that reach back into the
// back porch and give the filters room. Both are even.
const leftMargin, rightMargin = 64, 32

// tolerance limits a filter's error to −60 dB.
const tolerance = 1e-3

// scan is one line of picture on its way through the decoder.
type scan struct {
	*receiver.Line
	row      int
	from, to standard.Seconds // its picture

	time      dsp.Timebase // of composite, after 0H
	composite []float32    // in volts; becomes luma
	primary   []float32    // a copy of it, in line-sequential colour
	// Colour has a sample for every second one of composite. baseband is the
	// line's own, as demodulated; colour is U and V in volts.
	baseband, separated, colour pair
	coarse                      []float32 // luma, for the comb
}

// pair is two signals of one line, such as U and V.
type pair = comb.Pair

// worker holds one goroutine's scratch space.
type worker struct {
	mixer dsp.Mixer
	wide  pair      // as long as a scan's composite
	line  []float32 // the same
	half  [2]pair
	comb  comb.Scratch
}

// pass is one step in taking the colour out of scan i of a field. It may read
// what earlier passes have made of the other scans.
type pass func(w *worker, scans []scan, i int, f *receiver.Field)

// fieldDecoder turns the lines of a field into rows.
type fieldDecoder struct {
	name   string
	raster standard.Raster
	gain   gainControl
	toGrid *dsp.Resampler
	colour []pass
	threeD *threeD // nil in any other method
	workers
	scans []scan
}

func newFieldDecoder(gain gainControl, rate standard.Rate, opts Options) (*fieldDecoder, error) {
	std := gain.std
	method, err := opts.Method.resolve(std)
	if err != nil {
		return nil, err
	}
	d := &fieldDecoder{name: std.Name, raster: std.Raster, gain: gain}
	if d.toGrid, err = newGridFilter(std.Raster.Grid.Clock.Hertz(), rate.Hertz(), method); err != nil {
		return nil, err
	}
	width := leftMargin + std.Raster.Grid.Width + rightMargin
	d.Team = parallel.NewTeam(parallel.Jobs(opts.Jobs), func() *worker {
		return &worker{
			wide: comb.NewPair(width), line: make([]float32, width),
			half: [2]pair{comb.NewPair(width / 2), comb.NewPair(width / 2)},
		}
	})
	for range std.Raster.Grid.Rows/len(std.Raster.Fields) + 1 {
		d.scans = append(d.scans, scan{
			composite: make([]float32, width),
			coarse:    make([]float32, width/2),
			baseband:  comb.NewPair(width / 2),
			separated: comb.NewPair(width / 2),
			colour:    comb.NewPair(width / 2),
		})
	}
	return d, d.chooseColour(std, method)
}

func (d *fieldDecoder) chooseColour(std standard.Standard, method Method) (err error) {
	switch {
	case std.QAM != nil:
		qam, err := newQAMDecoder(std, method)
		if err != nil {
			return err
		}
		if d.colour = qam.passes(); method == ThreeD {
			d.threeD, err = newThreeD(std, qam, d.scans)
		}
		return err
	case std.FM != nil:
		d.colour, err = secamPasses(std, method)
	case std.Sequential != nil:
		d.colour = sequentialPasses()
	}
	return err
}

// newGridFilter is flat to 5.5 MHz on BT.601's grid, or as far as the rate allows,
// and lets nothing fold back below that. The 3-D method spares no time, and goes to 6 MHz.
func newGridFilter(clock, rate standard.Hertz, method Method) (*dsp.Resampler, error) {
	const steepest, lobes = 16, 12
	if rate > steepest*clock { // too long a filter to design by least squares
		return dsp.NewInterpolator(lobes, float64(rate/clock)), nil
	}
	flat := 0.407 * clock
	if method == ThreeD && rate < steepest/2*clock {
		flat = 0.445 * clock
	}
	pass := min(flat, 0.44*rate)
	stop := clock - pass
	return dsp.NewResampler(dsp.Filter{Pass: float64(pass / rate), Stop: float64(stop / rate), Tolerance: tolerance})
}

// scan brings the lines of a field's picture to the grid. They are valid until the next call.
func (d *fieldDecoder) scan(f *receiver.Field) []scan {
	scans := d.arrange(f)
	d.each(len(scans), func(_ *worker, i int) {
		s := &scans[i]
		d.toGrid.Resample(s.composite, s.Samples, s.time.Within(s.Time))
	})
	return scans
}

// arrange returns the scans of a field, without their samples.
func (d *fieldDecoder) arrange(f *receiver.Field) []scan {
	scans := d.scans[:0]
	for i := range f.Lines {
		row, from, to, ok := d.raster.PictureOn(f.Lines[i].Number)
		if ok && !f.Lines[i].Surplus && !f.Lines[i].Unnumbered && row < d.raster.Grid.Rows && len(scans) < cap(scans) {
			scans = scans[:len(scans)+1]
			s := &scans[len(scans)-1]
			s.Line, s.row, s.from, s.to = &f.Lines[i], row, from, to
			s.time = d.timebase(s.Line)
		}
	}
	return scans
}

// decode writes the field's rows of a frame, and marks them filled. stored is nil
// unless the field has been through the store.
func (d *fieldDecoder) decode(frame *picture.Frame, filled []bool, f *receiver.Field, stored *slot) {
	var scans []scan
	if stored == nil {
		scans = d.scan(f)
	} else {
		scans = d.arrange(f)
		stored.swap(scans)
	}
	for i := range scans {
		filled[scans[i].row] = true
	}
	switch {
	case stored != nil && stored.spectrum.Separated():
		d.threeD.decode(d.workers, scans, f, stored.spectrum)
	case f.Colour > 0:
		for _, pass := range d.colour {
			d.each(len(scans), func(w *worker, i int) { pass(w, scans, i, f) })
		}
	}
	luma, colour := d.gain.gains(scans, f)
	d.each(len(scans), func(_ *worker, i int) { d.store(frame.Slice(scans[i].row), &scans[i], luma, colour) })
}

// timebase stretches the grid with a line, which corrects its time base.
func (d *fieldDecoder) timebase(l *receiver.Line) dsp.Timebase {
	grid, stretch := d.raster.Grid, float64(l.Period/d.raster.LineRate.Period())
	return dsp.Timebase{
		Start: float64(grid.Time(-leftMargin)) * stretch,
		Step:  float64(grid.Clock.Period()) * stretch,
	}
}

// store scales a scan from volts, and blanks what lies outside its picture.
func (d *fieldDecoder) store(row picture.Row, s *scan, luma, colour float64) {
	levels := d.gain.std.Levels
	dsp.Scale(row.Y, s.composite[leftMargin:], float32(luma), float32(-levels.Black/(levels.White-levels.Black)))
	dsp.Scale(row.U, s.colour[0][leftMargin/2:], float32(colour), 0)
	dsp.Scale(row.V, s.colour[1][leftMargin/2:], float32(colour), 0)

	var abrupt dsp.Edge
	grid, edge := d.raster.Grid, 2*d.raster.BlankingRise
	from, to := grid.Pixel(s.from-edge), grid.Pixel(s.to+edge)
	abrupt.Gate(row.Y, dsp.Timebase{Step: 1}, from, to)
	abrupt.Gate(row.U, dsp.Timebase{Step: 2}, from, to)
	abrupt.Gate(row.V, dsp.Timebase{Step: 2}, from, to)
}

// neighbour returns the scan so many lines away. At the top and the bottom of
// the picture, and for a half line, it gives the one on the other side, and
// failing that the scan itself.
func neighbour(scans []scan, i, away int) *scan {
	s := &scans[i]
	for _, j := range [...]int{i + away, i - away} {
		if j >= 0 && j < len(scans) && scans[j].from <= s.from && scans[j].to >= s.to {
			return &scans[j]
		}
	}
	return s
}

// lowPass returns a filter for signals on the pixel grid.
func lowPass(grid standard.Grid, pass, stop standard.Hertz) (*dsp.Resampler, error) {
	clock := grid.Clock.Hertz()
	return dsp.NewResampler(dsp.Filter{Pass: float64(pass / clock), Stop: float64(stop / clock), Tolerance: tolerance})
}

// demodulate sets dst to the part of x around a carrier, at every second sample.
func (w *worker) demodulate(dst pair, x []float32, carrier dsp.Tone, filter *dsp.Resampler) {
	w.mixer.Demodulate(w.wide[0], w.wide[1], x, carrier)
	for i := range dst {
		filter.Resample(dst[i], w.wide[i], dsp.Timebase{Step: 2})
	}
}

// workers share the lines of a field.
type workers struct{ *parallel.Team[*worker] }

func (w workers) each(n int, work func(*worker, int)) {
	w.Start(n, work)
	w.Finish()
}
