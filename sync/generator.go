package sync

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/cvbsgen/cvbsgen/standard"
)

// MaxFrame is the last frame at which a generator can start, some ten years in.
const MaxFrame = 10_000_000_000

// Generator produces the lines of a standard in order. Sample 0 is exactly 0H
// of line 1 of frame 0.
type Generator struct {
	frame   []Line // the gates of each line, which every frame shares
	qam     *standard.QAM
	index   int64
	perLine mixed // samples in a line
	start   mixed // of line index
}

// mixed is the exact number whole + num/den.
type mixed struct{ whole, num, den int64 }

// mixedOf returns num/den; ok is false if that does not fit.
func mixedOf(num, den *big.Int) (m mixed, ok bool) {
	const maxBits = 62 // so that two can be added
	whole, rest := new(big.Int).QuoRem(num, den, new(big.Int))
	return mixed{whole.Int64(), rest.Int64(), den.Int64()}, max(whole.BitLen(), den.BitLen()) <= maxBits
}

// plus adds a number with the same denominator.
func (m mixed) plus(n mixed) mixed {
	sum := m.num + n.num
	return mixed{m.whole + n.whole + sum/m.den, sum % m.den, m.den}
}

func (m mixed) instant() Instant { return Instant{m.whole, float64(m.num) / float64(m.den)} }

// NewGenerator returns a generator at the start of a frame, counted from 0.
func NewGenerator(std standard.Standard, rate standard.Rate, frame int64) (*Generator, error) {
	if err := std.Validate(); err != nil {
		return nil, err
	}
	if frame < 0 || frame > MaxFrame {
		return nil, fmt.Errorf("frame %d is out of range; count from 0 to %d", frame, int64(MaxFrame))
	}
	g := &Generator{frame: frameOf(std.Raster), qam: std.QAM, index: frame * int64(std.Raster.Lines)}
	samples := new(big.Rat).Quo(rate.Rat(), std.Raster.LineRate.Rat())
	var lineFits, startFits bool
	g.perLine, lineFits = mixedOf(samples.Num(), samples.Denom())
	g.start, startFits = mixedOf(new(big.Int).Mul(samples.Num(), big.NewInt(g.index)), samples.Denom())
	if g.perLine.whole == 0 || !lineFits || !startFits {
		return nil, errors.New("the samples of a line cannot be counted at that rate; use one that Standard.CheckRate allows")
	}
	return g, nil
}

func frameOf(r standard.Raster) []Line {
	lines := make([]Line, r.Lines)
	period := r.LineRate.Period()
	for i := range lines {
		l := Line{Number: i + 1, Field: r.FieldOf(i + 1), Period: period}
		for half := range l.Pulses {
			at := standard.Position((2*i+half)%(2*r.Lines))/2 + 1
			if width := r.Width(r.PulseAt(at)); width > 0 {
				from := standard.Seconds(half) * period / 2
				l.Pulses[half] = Gate{from, from + width}
			}
		}
		l.Row, l.Picture.From, l.Picture.To, _ = r.PictureOn(l.Number)
		lines[i] = l
	}
	return lines
}

// Next returns the next line.
func (g *Generator) Next() Line {
	lines := int64(len(g.frame))
	l := g.frame[g.index%lines]
	l.Index, l.Frame = g.index, g.index/lines
	end := g.start.plus(g.perLine)
	l.Start, l.End = g.start.instant(), end.instant()
	if q := g.qam; q != nil {
		l.VSwitch = q.VSwitch[l.Index%int64(len(q.VSwitch))]
		if !q.BurstBlanking[l.Frame%int64(len(q.BurstBlanking))].Has(l.Number) {
			l.Burst = Gate{q.BurstStart, q.BurstEnd()}
		}
	}
	g.index, g.start = g.index+1, end
	return l
}
