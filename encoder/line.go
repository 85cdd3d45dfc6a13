package encoder

import (
	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/plan"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// coder is a colour system. Each renderer has its own.
type coder interface {
	// addPicture adds the chroma that is blanked together with luma.
	addPicture(dst []float32, t dsp.Timebase, p *plan.Plan, s *scanner)
	// addGated adds to the whole line the chroma that has a gate of its own.
	addGated(dst []float32, t dsp.Timebase, p *plan.Plan, s *scanner)
}

// renderer makes the samples of any line: pulses + luma + chroma.
type renderer struct {
	rate           standard.Rate
	levels         standard.Levels
	sync, blanking dsp.Edge
	luma           channel
	coder          coder // nil in monochrome

	scanner              *scanner
	lumaLine, chromaLine []float32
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
	return func() *renderer {
		return &renderer{
			rate: opts.Rate, levels: std.Levels, luma: luma, coder: newCoder(), scanner: newScanner(std.Raster.Grid),
			sync: edge(std.Raster.SyncRise, opts.Rate), blanking: edge(std.Raster.BlankingRise, opts.Rate),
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
func (r *renderer) render(dst []float32, p *plan.Plan, shown picture.Picture) {
	n, t := p.Samples(), p.Timebase(r.rate)
	if p.Picture.Opens() {
		r.scanner.load(shown, p.Row)
	}
	if len(dst) == n {
		r.renderSum(dst, t, p, true, r.coder)
		return
	}
	luma, chroma := sized(&r.lumaLine, n), sized(&r.chromaLine, n)
	r.renderSum(luma, t, p, true, nil)
	r.renderSum(chroma, t, p, false, r.coder)
	dsp.Interleave(dst, luma, chroma)
}

// renderSum is luma with sync, or chroma, or both.
func (r *renderer) renderSum(dst []float32, t dsp.Timebase, p *plan.Plan, luma bool, chroma coder) {
	if p.Picture.Opens() {
		r.renderPicture(dst, t, p, luma, chroma)
	} else {
		clear(dst)
	}
	if chroma != nil {
		chroma.addGated(dst, t, p, r.scanner)
	}
	for _, pulse := range p.Pulses {
		if luma && pulse.Opens() {
			r.sync.Add(dst, t, float64(pulse.From), float64(pulse.To), float32(r.levels.Sync))
		}
	}
}

func (r *renderer) renderPicture(dst []float32, t dsp.Timebase, p *plan.Plan, luma bool, chroma coder) {
	from, to := float64(p.Picture.From), float64(p.Picture.To)
	first, end := r.blanking.Span(t, len(dst), from, to)
	if active := dst[first:end]; luma {
		r.scanner.scan(active, t.From(first), &r.luma, picture.Mix{Y: float64(r.levels.White - r.levels.Black)}, float32(r.levels.Black))
	} else {
		clear(active)
	}
	if chroma != nil {
		chroma.addPicture(dst[first:end], t.From(first), p, r.scanner)
	}
	r.blanking.Gate(dst, t, from, to)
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
