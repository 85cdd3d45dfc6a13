// Package capture turns a file into one channel of samples, ready to be received.
package capture

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/chain/rf"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/instrument"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/receiver/tuner"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Options describes a file. It overrides the file's own description.
type Options struct {
	container.Input
	// Levels, with Standard, gives the scale of a file that is not ours.
	Levels   pcm.Levels
	Standard standard.Standard
	// Channel counts from 1; 0 finds the first that holds video.
	Channel int
	// SumYC adds the chroma in the second channel to the luma in the first.
	SumYC bool
	// Start is how much of the signal to pass over.
	Start standard.Seconds

	// System, if set, also marks the samples as I and Q. Offset is the rough position of their
	// vision carrier, and Swapped is whether their spectrum is inverted.
	System  *rf.System
	Offset  *standard.Hertz
	Swapped *bool
	// Untuned asks for I and Q themselves, interleaved, where the file has them.
	Untuned bool
}

// With fills in the unset options from our own metadata, if the file has any.
func (o Options) With(m *container.Metadata) Options {
	if m == nil {
		return o
	}
	if o.Standard.Name == "" {
		o.Standard, _ = standard.Lookup(m.Standard) // a later release may have written it
	}
	if m.RF != nil {
		system, _ := setting.Choose("system", m.RF.System, rf.Systems) // the same
		o.System, o.Offset = cmp.Or(o.System, system), cmp.Or(o.Offset, &m.RF.Offset)
	}
	return o
}

// ErrNoRate is the error for a file that does not give its sample rate.
var ErrNoRate = errors.New("it does not say its sample rate")

// ErrNoTimes is ErrNoRate for an instrument's file.
var ErrNoTimes = fmt.Errorf("%w, and has no times in a known unit", ErrNoRate)

// Signal is one channel of a file.
type Signal struct {
	Rate standard.Rate
	// Stated is the standard that the user or the file names, if either does.
	Stated standard.Standard
	// Calibrated is set if the samples are volts, not just in proportion to them.
	Calibrated bool
	// Samples is the length, or 0 if it is not known.
	Samples int64
	// Channel is the one being read, from 1, out of Channels.
	Channel, Channels int
	// Chosen is set if the channel was guessed, and Recognised if I/Q was.
	Chosen, Recognised bool
	// IQ is set for a modulated signal, and Tuner too unless it is read untuned.
	IQ    *IQ
	Tuner *tuner.Tuner

	file    *container.Reader
	data    io.Reader
	kind    pcm.Type
	scales  []pcm.Scale
	sumYC   bool
	skipped int64 // bytes
	bytes   []byte
	other   []float32 // chroma or sound

	decimator *decimator // nil unless the file is too fast
	notes     []string

	soundChannel int
	feedSound    func(x []float32, last bool)
}

// Open opens a signal. The caller closes it.
func Open(opts Options) (*Signal, error) {
	file, err := container.Open(opts.Input)
	if err != nil {
		return nil, err
	}
	s := &Signal{
		Channel: max(opts.Channel, 1), Channels: file.Channels, file: file, data: file,
		// A TBC file's chroma is there to be used.
		sumYC: opts.SumYC || file.Format == container.TBC && file.Channels == 2 && opts.Channel == 0,
	}
	if err := s.prepare(opts); err != nil {
		return nil, &Error{errors.Join(err, file.Close()), s.Notes()}
	}
	return s, nil
}

// Error is a failure to open a signal, with the [Signal.Notes] that may explain it.
type Error struct {
	error
	Notes []string
}

func (e *Error) Unwrap() error { return e.error }

// Notes lists what was inferred from the file's name or corrected in its description.
func (s *Signal) Notes() []string { return append(s.file.Notes(), s.notes...) }

func (s *Signal) prepare(opts Options) error {
	s.Rate, s.kind = s.file.Rate, s.file.Type
	if s.Rate.IsZero() && s.file.Instrument != nil {
		return ErrNoTimes
	} else if s.Rate.IsZero() {
		return ErrNoRate
	}
	if s.Rate.Hertz() > instrument.MaxRate*(1+1e-6) {
		return fmt.Errorf("%v is over the limit of %v; give its true rate", s.Rate.Hertz(), instrument.MaxRate)
	}
	s.Stated = opts.With(s.file.Metadata).Standard
	if err := s.findBits(opts); err != nil {
		return err
	}
	isIQ, err := s.arrange(opts)
	if err != nil {
		return err
	}
	if isIQ {
		if err := s.describeIQ(opts); err != nil {
			return err
		}
	}
	s.chooseScales(opts)
	s.Samples = max(s.file.Size-s.skipped, 0) / int64(s.stride())
	if isIQ && !opts.Untuned {
		return s.tune()
	}
	if !isIQ {
		s.slowDown()
	}
	return nil
}

// slowDown has a signal that is too fast filtered down as it is read.
func (s *Signal) slowDown() {
	if factor := decimation(s.Rate); factor > 1 {
		s.decimator, s.Rate = newDecimator(factor), s.Rate.Times(1, int64(factor))
		s.Samples = (s.Samples + int64(factor) - 1) / int64(factor)
	}
}

// skipTo passes over the signal up to a time. What has been passed over already counts.
func (s *Signal) skipTo(start standard.Seconds) error {
	if to := s.bytesIn(start); to > s.skipped && s.file.Jump(to) {
		s.data, s.skipped = s.file, to
	}
	skipped, err := io.CopyN(io.Discard, s.data, s.bytesIn(start)-s.skipped)
	s.skipped += skipped
	if errors.Is(err, io.EOF) {
		return fmt.Errorf("it ends before %g s; start earlier", start)
	}
	return err
}

func (s *Signal) chooseScales(opts Options) {
	scale := s.kind.FullScale()
	s.Calibrated = opts.Levels != ""
	if found := s.file.Instrument; found != nil && found.Scales != nil {
		s.Calibrated, s.scales = true, found.Scales
		return
	} else if s.Calibrated {
		scale = opts.Levels.Scale(s.kind, opts.Standard)
	} else if m := s.file.Metadata; m != nil {
		s.Calibrated, s.scales = true, m.Scales()
		return
	}
	for range s.Channels {
		s.scales = append(s.scales, scale)
	}
	if s.sumYC {
		s.scales[1] = scale.Centred(s.kind)
	}
}

func (s *Signal) stride() int { return s.kind.Bytes * s.Channels }

func (s *Signal) bytesIn(t standard.Seconds) int64 {
	const longest = 1 << 50 // samples
	return int64(min(float64(t/s.file.Rate.Period())+0.5, longest)) * int64(s.stride())
}

// Read reads samples. An incomplete one at the very end is dropped.
func (s *Signal) Read(p []float32) (int, error) {
	switch {
	case s.Tuner != nil:
		return s.Tuner.Read(p)
	case s.IQ != nil:
		return pairs{s}.Read(p)
	case s.decimator != nil:
		return s.decimator.read(p, s.readStored)
	default:
		return s.readStored(p)
	}
}

func (s *Signal) readStored(p []float32) (int, error) {
	n, err := s.fetch(len(p))
	if s.feedSound != nil {
		s.passSound(n, err)
	}
	if n == 0 {
		return 0, err
	}
	p = p[:n]
	s.unpack(p, s.Channel-1)
	if s.sumYC {
		s.other = append(s.other[:0], p...)
		s.unpack(s.other, 1)
		dsp.AddScaled(p, s.other, 1)
	}
	return n, err
}

// fetch reads the bytes of up to so many samples of every channel.
func (s *Signal) fetch(samples int) (int, error) {
	size := samples * s.stride()
	if len(s.bytes) < size {
		s.bytes = make([]byte, size)
	}
	n, err := io.ReadFull(s.data, s.bytes[:size])
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = nil
	}
	return n / s.stride(), err
}

func (s *Signal) unpack(dst []float32, channel int) {
	pcm.Unpack(dst, s.bytes[channel*s.kind.Bytes:], s.stride(), s.kind, s.scales[channel])
}

// Close closes the file.
func (s *Signal) Close() error { return s.file.Close() }

// RecordedRate returns the rate of the file's samples. A tuner may give video at a multiple
// of it, and a fast file is filtered down.
func (s *Signal) RecordedRate() standard.Rate { return s.file.Rate }

// Black returns the black level as a fraction of white, or nil if the file does not give it.
func (s *Signal) Black() *float64 { return s.file.Black }

// Instrument describes the file of an oscilloscope or a simulator, and is nil for any other.
func (s *Signal) Instrument() *instrument.Recording { return s.file.Instrument }
