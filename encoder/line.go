package encoder

import (
	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/circuit"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// coder is a colour system. Each renderer has its own.
type coder interface {
	// addPicture adds the chroma that is blanked together with luma. That is in
	// luma, which may be dst.
	addPicture(dst, luma []float32, t dsp.Timebase, p *circuit.Plan, s *scanner)
	// addGated adds to the whole line the chroma that has a gate of its own.
	addGated(dst []float32, t dsp.Timebase, p *circuit.Plan, s *scanner)
}

// renderer makes the samples of any line: pulses + luma + chroma.
type renderer struct {
	rate           standard.Rate
	levels         standard.Levels
	sync, blanking dsp.Edge
	luma           channel
	pedestal       standard.Pedestal
	coder          coder // nil in monochrome
	testLines      testLines
	inserts        []Insert
	faults         Faults
	period         standard.Seconds

	scanner              *scanner
	lumaLine, chromaLine []float32
	ungated              []float32 // the picture of lumaLine, before blanking
	volts                []float32 // of a line that is to be packed
}

// designRenderer designs the filters once, and returns a function that makes
// renderers which share them.
func designRenderer(std standard.Standard, opts Options) (func() *renderer, error) {
	luma, err := lumaChannel(std, opts)
	if err != nil {
		return nil, err
	}
	newCoder := func() coder { return nil }
	switch {
	case std.QAM != nil:
		newCoder, err = designQAM(std, opts)
	case std.FM != nil:
		newCoder, err = designSECAM(std, opts)
	case std.Sequential != nil:
		newCoder, err = designSequential(std, opts, luma)
	}
	if err != nil {
		return nil, err
	}
	luma = luma.withGain(float64(std.Levels.White - std.Levels.Black))
	tests := designTestLines(std, opts)
	var pedestal standard.Pedestal
	if std.Machine != nil {
		pedestal = std.Machine.Pedestal
	}
	return func() *renderer {
		return &renderer{
			rate: opts.Rate, levels: std.Levels, luma: luma, coder: newCoder(), scanner: newScanner(std.Raster.Grid),
			sync: edge(std.Raster.SyncRise, opts.Rate), blanking: edge(std.Raster.BlankingRise, opts.Rate),
			pedestal:  pedestal,
			testLines: tests, inserts: opts.Inserts, faults: opts.Faults, period: std.Raster.LineRate.Period(),
		}
	}, nil
}

// edge returns an edge of the given rise time, or a slower one if the samples
// are too far apart to tell where that lies. Only monochrome has such rates.
func edge(rise standard.Seconds, rate standard.Rate) dsp.Edge {
	const tooFew, enough = 1.35, 1.7 // samples in the rise time
	if rise < tooFew*rate.Period() {
		rise = enough * rate.Period()
	}
	return dsp.SineSquaredEdge(float64(rise))
}

// render fills dst with one line, as one channel or two.
func (r *renderer) render(dst []float32, p *circuit.Plan, shown picture.Picture) {
	n, t := p.Samples(), p.Timebase(r.rate)
	if p.Picture.Opens() {
		r.scanner.load(shown, p.Row)
	}
	if len(dst) == n {
		r.renderSum(dst, t, p, true, true)
		return
	}
	luma, chroma := sized(&r.lumaLine, n), sized(&r.chromaLine, n)
	r.renderSum(luma, t, p, true, false)
	r.renderSum(chroma, t, p, false, true)
	dsp.Interleave(dst, luma, chroma)
}

// renderSum is luma with sync, or chroma, or both. Chroma alone comes after luma alone.
func (r *renderer) renderSum(dst []float32, t dsp.Timebase, p *circuit.Plan, luma, chroma bool) {
	if p.Picture.Opens() {
		r.renderPicture(dst, t, p, luma, chroma && r.coder != nil)
	} else {
		clear(dst)
		r.testLines.add(dst, t, p, luma, chroma)
	}
	if chroma && r.coder != nil {
		r.coder.addGated(dst, t, p, r.scanner)
	}
	if luma {
		r.addPulses(dst, t, p)
	}
	if gate, white := r.faults.dropout(r.period, p.Index); gate.Opens() {
		r.dropOut(dst, t, gate, luma && white)
	}
}

func (r *renderer) renderPicture(dst []float32, t dsp.Timebase, p *circuit.Plan, luma, chroma bool) {
	from, to := float64(p.Picture.From), float64(p.Picture.To)
	first, end := r.blanking.Span(t, len(dst), from, to)
	active := dst[first:end]
	levels := active
	if luma {
		signal := picture.Mix{Y: float64(r.levels.White - r.levels.Black)}
		r.scanner.scan(active, t.From(first), &r.luma, signal, float32(r.levels.Black))
	} else {
		clear(active)
		levels = r.ungated
	}
	if chroma {
		r.coder.addPicture(active, levels, t.From(first), p, r.scanner)
	} else if r.coder != nil {
		r.ungated = append(r.ungated[:0], active...)
	}
	r.blanking.Gate(dst, t, from, to)
}

func (r *renderer) addPulses(dst []float32, t dsp.Timebase, p *circuit.Plan) {
	for _, pulse := range p.Pulses {
		if pulse.Opens() {
			tip := float32(float64(r.levels.Sync) * (1 + r.faults.SyncGain))
			r.sync.Add(dst, t, float64(pulse.From), float64(pulse.To), tip)
		}
	}
	if p.Snow {
		r.addSnow(dst, t, p.Index)
	} else if lift := r.pedestal; lift.Level != 0 && !p.Pulses[1].Opens() && p.Pulses[0].To < lift.To {
		r.blanking.Add(dst, t, float64(lift.From), float64(lift.To), float32(lift.Level))
	}
	for _, insert := range r.inserts {
		insert.Draw(dst, t, &p.Line)
	}
}

// dropOut replaces a stretch of the line by white or by blanking.
func (r *renderer) dropOut(dst []float32, t dsp.Timebase, gate tvsync.Gate, white bool) {
	var level float32
	if white {
		level = float32(r.levels.White)
	}
	from, to := float64(gate.From), float64(gate.To)
	first, end := r.blanking.Span(t, len(dst), from, to)
	for i := first; i < end; i++ {
		dst[i] += (level - dst[i]) * (r.blanking.At(t.At(i)-from) - r.blanking.At(t.At(i)-to))
	}
}

// sized returns n samples from a buffer, which it grows if need be.
func sized(buffer *[]float32, n int) []float32 {
	if cap(*buffer) < n {
		*buffer = make([]float32, n+n/32) // lines differ in length
	}
	return (*buffer)[:n]
}

// zeros is sized, with the samples cleared.
func zeros(buffer *[]float32, n int) []float32 {
	clear(sized(buffer, n))
	return (*buffer)[:n]
}
