package sync

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Reader is a source of samples in the manner of [io.Reader].
type Reader interface {
	Read(samples []float32) (n int, err error)
}

// Received is one line of a signal, as a [Separator] finds it. Levels are in
// the units of the samples.
type Received struct {
	Number int // within the frame, from 1
	// Fresh marks the first line after a search, which follows on from no other.
	Fresh bool
	// Cut marks a line on whose leading edge the signal begins. Its first
	// pulse is not timed, nor read unless the line is Unnumbered.
	Cut bool
	// Surplus marks a line for which the raster has no place, at the end of a field
	// that is too long. It repeats the last Number. A short field leaves numbers out.
	Surplus bool
	// Unnumbered marks the lines of a signal that ends within a field, and has no field sync.
	// All have the Number of an ordinary line. Partial marks the last of those, if the signal
	// ends before it does.
	Unnumbered, Partial bool

	Start  Instant          // 0H, by the flywheel
	Jitter standard.Seconds // by which the edge itself came later
	Period standard.Seconds
	// Pulses holds those found at 0H and in the middle of the line. Each half line of
	// field sync is Broad, with or without an edge. Where the first is missing, the
	// timing and the levels are the flywheel's guess.
	Pulses [2]standard.Pulse

	Blanking float64
	Depth    float64 // from blanking down to the tip of sync; negative if the signal is inverted
	Noise    float64 // rms, on the tip of sync

	// Samples holds the line and a few microseconds on either side, until the
	// next call of Next. Time gives their times, in seconds after 0H.
	Samples []float32
	Time    dsp.Timebase
}

// ErrNoSignal is wrapped by the error for samples that hold no video.
var ErrNoSignal = errors.New("no video signal found")

const (
	// firstSearch is how far into a signal the first search goes.
	firstSearch standard.Seconds = 10
	// minSamplesInSync is the fewest with which pulses can be told apart.
	minSamplesInSync = 9
)

// Separator finds the lines of a signal, at any gain, offset or polarity. It
// reads ahead to the next field sync before it numbers a line, and by two fields
// whenever it has to search, so that it is in step from the first line that has a pulse.
type Separator struct {
	framing              // as the latest search found it
	buffer               samples.Buffer
	slicers              []*slicer
	counter              counter
	ready                []reading // numbered, and not yet given out
	fragment, unnumbered bool
}

// NewSeparator searches the start of a signal for any of the rasters. If it
// finds none its error wraps [ErrNoSignal], and says what it saw. It does not
// look for narrowband rasters. A signal that ends within 22 ms needs only two line syncs.
func NewSeparator(signal Reader, rate standard.Rate, rasters ...standard.Raster) (*Separator, error) {
	if rate.Hertz() > standard.MaxRate {
		return nil, fmt.Errorf("%v is over the limit of %v; resample the signal, or give its true rate",
			rate.Hertz(), standard.MaxRate)
	}
	s := &Separator{buffer: samples.NewBuffer(signal)}
	for _, r := range rasters {
		if err := r.Validate(); err != nil {
			return nil, err
		}
		if hertz := float64(rate.Hertz()); float64(r.SyncWidth)*hertz >= minSamplesInSync && !r.Narrowband() {
			s.add(r, hertz)
		}
	}
	if len(s.slicers) == 0 {
		return nil, fmt.Errorf("%w: a sample rate of %v is too low to carry one; "+
			"give the true rate if that is not it", ErrNoSignal, rate.Hertz())
	}
	seen := searchLog{low: math.Inf(1), high: math.Inf(-1)}
	s.fragment = s.isFragment()
	if !s.search(0, int64(s.slicers[0].samples(firstSearch)), &seen) && (!s.fragment || !s.searchFragment()) {
		if s.buffer.Err() != nil && !errors.Is(s.buffer.Err(), io.EOF) {
			return nil, s.buffer.Err()
		}
		return nil, seen.report(float64(s.buffer.End()) / s.slicers[0].rate)
	}
	s.settle()
	return s, nil
}

func (s *Separator) add(r standard.Raster, rate float64) {
	i := slices.IndexFunc(s.slicers, func(known *slicer) bool { return known.serves(r) })
	if i < 0 {
		i, s.slicers = len(s.slicers), append(s.slicers, newSlicer(r, rate))
	}
	s.slicers[i].variants = append(s.slicers[i].variants, r)
}

// settle makes the raster that was found the only one of its family, so that a later
// search takes a field of any length, with or without interlace, for one of that raster.
func (s *Separator) settle() {
	nominal := s.slicer.raster
	for _, slicer := range s.slicers {
		slicer.variants = slices.DeleteFunc(slicer.variants, nominal.SameFamily)
		if slicer.serves(nominal) {
			slicer.variants, slicer.settled = []standard.Raster{s.Raster()}, true
		}
	}
}

// Raster returns the raster that was found. One that is not interlaced has as many
// lines as the signal's first field, but no fewer than its picture needs.
func (s *Separator) Raster() standard.Raster { return s.raster }

// Length returns the number of samples read so far, which at the end of the signal is all.
func (s *Separator) Length() int64 { return s.buffer.End() }

// Next returns the next whole line, or io.EOF at the end of the signal. Where
// sync is lost it skips to where the same raster is found again.
func (s *Separator) Next() (Received, error) {
	if s.unnumbered && len(s.ready) == 0 {
		if s.ready = s.unnumberedLines(); len(s.ready) == 0 {
			return Received{}, cmp.Or(s.buffer.Err(), io.EOF)
		}
	}
	for len(s.ready) == 0 {
		c := &s.counter
		if c.unlocked && !s.search(c.start.Sample, math.MaxInt64, new(searchLog)) {
			return Received{}, s.buffer.Err()
		}
		if s.ready = c.field(&s.buffer); len(s.ready) == 0 && !c.unlocked {
			return Received{}, s.buffer.Err()
		}
	}
	line := &s.ready[0]
	s.ready = s.ready[1:]
	s.buffer.Release(line.first - int64(line.size))
	line.Samples = s.buffer.Slice(line.first, line.size)
	return line.Received, nil
}

// stride returns the samples by which a search moves on.
func (s *Separator) stride() int64 {
	return int64(s.slicers[0].samples(s.slicers[0].raster.LineRate.Period()) * (searchLines - 2*seedLines))
}

// search looks for a raster from one sample on, until another.
func (s *Separator) search(from, until int64, seen *searchLog) bool {
	stride := s.stride()
	for at := from; at < until && s.buffer.Reach(at+stride); at += stride {
		limit := max(from, at-2*stride)
		if !s.fragment {
			s.buffer.Release(limit - stride)
		}
		seen.add(s.buffer.Slice(at, int(stride)))
		best, ok := s.bestFraming(at, limit, seen)
		if ok && (s.slicer == nil || best.settled) {
			s.framing, s.counter = best, newCounter(best)
			return true
		} else if ok { // another raster: pass over the field that showed it
			at += int64(best.period) * int64(best.raster.Lines/len(best.raster.Fields))
		}
	}
	return false
}

// bestFraming tries every raster at one sample. Between equals it prefers the one
// that was found before, and then the first.
func (s *Separator) bestFraming(at, limit int64, seen *searchLog) (best framing, ok bool) {
	for _, slicer := range s.slicers {
		for _, seed := range slicer.seeds(&s.buffer, at, seedLines) {
			seen.pulses = true
			for _, found := range seed.framings(&s.buffer, limit) {
				if !ok || found.beats(&best) || found.settled && !best.beats(&found) {
					best, ok = found, true
				}
			}
		}
	}
	return best, ok
}

// searchLog is what a search saw.
type searchLog struct {
	low, high float64
	pulses    bool
}

func (s *searchLog) add(x []float32) {
	for _, v := range x {
		s.low, s.high = min(s.low, float64(v)), max(s.high, float64(v))
	}
}

func (s *searchLog) report(seconds float64) error {
	var saw string
	switch {
	case s.low > s.high:
		saw = "a few samples or lines, without two line syncs; give at least two lines, and check the channel"
	case s.low == s.high:
		saw = fmt.Sprintf("silence, at a level of %.3g; check the source and the channel", s.low)
	case s.pulses:
		saw = "pulses at a line rate but no field sync; check the sample rate"
	default:
		saw = fmt.Sprintf("levels from %.3g to %.3g with no pulses at a line rate; check the sample rate and type",
			s.low, s.high)
	}
	return fmt.Errorf("%w in %.3g s, only %s", ErrNoSignal, seconds, saw)
}
