package instrument

import (
	"errors"
	"io"
	"math"

	"github.com/cvbsgen/cvbsgen/standard"
)

// fineRate is the rate of the grid onto which uneven steps are put, before the signal is
// filtered down like any other fast one. It is 32 times BT.601's rate.
const fineRate = 432_000_000

// gridFor returns the rate for a signal of so many points in so many seconds. A long one
// with few points is not video of some megahertz.
func gridFor(points int64, seconds float64) standard.Rate {
	const short, perPoint, slowest = 0.25, 16, 50_000
	rate := int64(fineRate)
	for seconds > short && float64(rate) > perPoint*float64(points)/seconds && rate > 2*slowest {
		rate /= 2
	}
	return standard.NewRate(rate, 1)
}

// resample reads rows that have their own times on an even grid. It draws straight lines
// between them, as a simulator of circuits does, or holds each, as logic does.
func (r *reader) resample(s *spool, a axis, channels []int, hold bool) error {
	const mostSamples = 1 << 36
	seconds := (a.last - a.first) * a.seconds
	if !(seconds > 0) {
		return errors.New("its times are uneven, and do not rise; save it again")
	}
	if !hold || r.Recording.Rate.IsZero() {
		r.Recording.Rate = gridFor(s.rows, seconds)
		r.notef("its steps of time are uneven, so it is read on a grid of %v", r.Recording.Rate.Hertz())
		r.Resampled = true
	}
	step := float64(r.Recording.Rate.Period()) / a.seconds
	if count := math.Round((a.last - a.first) / step); count < mostSamples {
		r.Samples = int64(count)
	} else {
		return errors.New("its times span too long; check their unit")
	}
	put := appendFloat
	if !r.Recording.Type.Float {
		put = appendCode
	}
	r.From = func(sample int64) io.Reader {
		g := &grid{rows: s.from(0), time: a.column, before: make([]float64, s.width)}
		return &producer{produce: func(dst []byte) ([]byte, error) {
			if sample++; sample > r.Samples {
				return dst, io.EOF
			}
			share := g.seek(a.first + (float64(sample)-0.5)*step)
			for _, i := range channels {
				if x := g.before[i]; hold {
					dst = put(dst, x)
				} else {
					dst = put(dst, x+share*(g.rows.row[i]-x))
				}
			}
			return dst, g.rows.failure()
		}}
	}
	return nil
}

// grid keeps the rows on either side of a time.
type grid struct {
	rows   *cursor
	time   int
	before []float64
	begun  bool
}

// seek moves on to a time, and returns how far that is from the row before to the row after.
func (g *grid) seek(t float64) float64 {
	for !g.begun || g.rows.row[g.time] <= t {
		if copy(g.before, g.rows.row); !g.rows.next() {
			return 0
		}
		g.begun = true
	}
	return (t - g.before[g.time]) / (g.rows.row[g.time] - g.before[g.time])
}
