package encoder

import (
	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/plan"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// coder is a colour system. Each renderer has its own.
type coder interface {
	// code writes the chroma of a line, burst included, over zeros.
	code(dst []float32, t dsp.Timebase, p *plan.Plan, s *scanner)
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
	luma := dst
	if len(dst) > n {
		luma = zeros(&r.lumaLine, n)
	}
	r.renderLuma(luma, t, p)
	if r.coder == nil {
		return
	}
	chroma := zeros(&r.chromaLine, n)
	r.coder.code(chroma, t, p, r.scanner)
	if len(dst) == n {
		dsp.AddScaled(dst, chroma, 1)
		return
	}
	for i := range n {
		dst[2*i], dst[2*i+1] = luma[i], chroma[i]
	}
}

func (r *renderer) renderLuma(dst []float32, t dsp.Timebase, p *plan.Plan) {
	clear(dst)
	if p.Picture.Opens() {
		r.scanner.scan(dst, t, r.luma, picture.Mix{Y: float64(r.levels.White - r.levels.Black)}, r.blanking, p.Picture)
		if r.levels.Black != 0 {
			r.blanking.Add(dst, t, float64(p.Picture.From), float64(p.Picture.To), float32(r.levels.Black))
		}
	}
	for _, pulse := range p.Pulses {
		if pulse.Opens() {
			r.sync.Add(dst, t, float64(pulse.From), float64(pulse.To), float32(r.levels.Sync))
		}
	}
}

// zeros returns n cleared samples from a buffer, which it grows if need be.
func zeros(buffer *[]float32, n int) []float32 {
	if cap(*buffer) < n {
		*buffer = make([]float32, n+1) // lines differ in length by one
	}
	clear((*buffer)[:n])
	return (*buffer)[:n]
}
