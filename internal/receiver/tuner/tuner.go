// Package tuner turns I/Q back into composite video and sound, as the front end
// of a television set does.
package tuner

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/chain/rf"
	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Options says what to tune to.
type Options struct {
	// System is nil if it is to be recognised.
	System *rf.System
	// Levels are the carried standard's levels; zero for the system's usual standard.
	Levels standard.Levels
	// Offset, if set, is the vision carrier's approximate offset from the centre.
	Offset *standard.Hertz
	// Swapped, if set, says whether the spectrum is upside down.
	Swapped *bool
}

// ErrNoSystem is the error for I/Q whose broadcast system is neither given nor recognised.
var ErrNoSystem = errors.New("it is I/Q that does not say its broadcast system, and none was recognised")

// Tuner gives composite video. Its samples are volts if the I/Q samples are
// fractions of the peak carrier, and they are not delayed.
type Tuner struct {
	// System is the one that was given or recognised.
	System *rf.System
	*Survey

	source  samples.Buffer // I and Q, interleaved
	at      int64          // the index of the next value in source
	carrier *follower
	vision  *visionDetector
	sound   *soundDetector // nil until someone listens

	blank int64 // samples still to give for the time before the carrier appeared
	video []float32
	ended bool
}

// New finds the vision carrier in interleaved I and Q.
func New(iq samples.Reader, rate standard.Rate, opts Options) (*Tuner, error) {
	if f := rate.Hertz(); f < MinRate || f > standard.MaxRate {
		return nil, fmt.Errorf("its I/Q is at %v, and television needs %v to %v; check the rate",
			f, MinRate, standard.MaxRate)
	}
	t := &Tuner{System: opts.System, source: samples.NewBuffer(iq)}
	err := t.search(opts, rate.Hertz())
	if err != nil {
		return nil, err
	}
	opts.System = t.System
	if t.vision, err = newVisionDetector(opts, t.Survey, rate); err != nil {
		return nil, err
	}
	t.carrier, t.blank = newFollower(t.Survey, rate.Hertz()), t.at/2*int64(t.vision.factor)
	return t, nil
}

// MinRate is the lowest rate of I/Q that can hold television.
const MinRate = 1 * standard.Megahertz

// search leaves the source at the first stretch that has a carrier.
func (t *Tuner) search(opts Options, rate standard.Hertz) error {
	const stretch, searchLimit = 0.045, 10 // seconds
	for size := 2 * int(stretch*rate); t.at < int64(2*searchLimit*rate); t.at += int64(size) {
		iq, err := t.peek(size)
		if err != nil {
			return err
		}
		if t.Survey = opts.Survey(iq, rate); t.Survey != nil {
			if t.System == nil {
				t.System = t.Recognise(iq)
			}
			return nil
		}
		if len(iq) < size {
			break
		}
	}
	if opts.Offset != nil {
		return fmt.Errorf("%w near %s; check the offset", ErrNoCarrier, Signed(*opts.Offset))
	}
	if opts.System == nil {
		return ErrNoSystem
	}
	return fmt.Errorf("%w; check the rate and the sample type", ErrNoCarrier)
}

// ErrNoCarrier is the error for I/Q in which a system's vision carrier cannot be found.
var ErrNoCarrier = errors.New("it has no vision carrier")

// peek returns n values from the present index, or the whole pairs that are left.
func (t *Tuner) peek(n int) ([]float32, error) {
	t.source.Release(t.at)
	if !t.source.Reach(t.at + int64(n)) {
		if err := t.source.Err(); !errors.Is(err, io.EOF) {
			return nil, err
		}
		n = int(t.source.End()-t.at) &^ 1
	}
	return t.source.Slice(t.at, n), nil
}

// Rate returns the video's sample rate: the rate of the I/Q, or the lowest multiple of
// it at which real samples can hold the picture.
func (t *Tuner) Rate() standard.Rate { return t.vision.rate }

// Length returns the number of samples of video that come from so many pairs.
func (t *Tuner) Length(pairs int64) int64 { return pairs * int64(t.vision.factor) }

// Read reads video.
func (t *Tuner) Read(p []float32) (int, error) {
	if t.blank > 0 {
		p = p[:min(int64(len(p)), t.blank)]
		dsp.Fill(p, t.vision.offset)
		t.blank -= int64(len(p))
		return len(p), nil
	}
	for len(t.video) == 0 {
		if t.ended {
			return 0, io.EOF
		}
		if err := t.advance(); err != nil {
			return 0, err
		}
	}
	n := copy(p, t.video)
	t.video = t.video[n:]
	return n, nil
}

func (t *Tuner) advance() error {
	size := 2 * t.carrier.block()
	iq, err := t.peek(size)
	if err != nil {
		return err
	}
	t.at, t.ended = t.at+int64(len(iq)), len(iq) < size
	locked := t.carrier.push(iq, t.ended)
	t.video = t.vision.push(locked, t.ended)
	if t.sound != nil {
		t.sound.push(locked, t.ended)
	}
	return nil
}

// MeanCarrier returns the vision carrier's offset from the centre, over all that has been read.
func (t *Tuner) MeanCarrier() standard.Hertz { return t.carrier.meanFrequency() }

// Envelope returns the carrier's amplitude at a level of the video.
func (t *Tuner) Envelope(level float64) float64 {
	return (level - float64(t.vision.offset)) * t.vision.perVolt
}

// Signed writes a frequency that may be negative.
func Signed(f standard.Hertz) string {
	if f < 0 {
		return "-" + (-f).String()
	}
	return "+" + f.String()
}

// pair is I and Q.
type pair [2][]float32

func (p *pair) resize(n int) {
	for k := range p {
		p[k] = slices.Grow(p[k][:0], n)[:n]
	}
}

func (p pair) part(from, to int) pair { return pair{p[0][from:to], p[1][from:to]} }

// drop removes the first n samples.
func (p *pair) drop(n int) {
	for k := range p {
		p[k] = slices.Delete(p[k], 0, n)
	}
}

// mixDown adds src × exp(−jθ) to dst, where θ is the phase of a carrier.
func mixDown(m *dsp.Mixer, dst, src pair, carrier dsp.Tone) {
	m.Modulate(dst[0], src[1], src[0], carrier)
	carrier.Phase += 0.25
	m.Modulate(dst[1], src[1], src[0], carrier)
}
