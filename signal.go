package cvbsgen

import (
	"cmp"
	"errors"
	"io"
	"os"
	"slices"
	"sync/atomic"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/parallel"
	"github.com/cvbsgen/cvbsgen/internal/receiver/tuner"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// Signal is a stream of samples, which is read once from its start to its end. It is for
// one goroutine at a time, except that any may call Progress and Close.
type Signal struct {
	description
	warner
	reader    tvsync.Reader
	guard     *parallel.Guard
	generator *generator // nil unless the signal is made here

	written, expected atomic.Int64 // samples
	scratch           []float32
}

// description is what is known of a signal before it is read.
type description struct {
	name       string
	rate       standard.Rate
	length     int64 // of a signal that is not made here
	channels   int
	calibrated bool
	standard   *standard.Standard // nil if it is to be recognised
	tuner      *tuner.Tuner       // that it comes through, if any
	file       *file              // nil unless it comes from one
}

func newSignal(d description, reader tvsync.Reader, release func() error, w warner) *Signal {
	return &Signal{description: d, warner: w, reader: reader, guard: parallel.NewGuard(release)}
}

// Rate returns the sample rate.
func (s *Signal) Rate() standard.Rate { return s.rate }

// Channels returns 2 for I and Q, for luma and chroma, or for video and sound; and otherwise 1.
func (s *Signal) Channels() int { return s.channels }

// Calibrated reports whether the samples are volts. If a file does not give its
// levels, they are only in proportion to them.
func (s *Signal) Calibrated() bool { return s.calibrated }

// Standard returns the standard, for decoder.Options. A file's is left for a
// decoder to recognise, and so is nil unless [OpenOptions] named it.
func (s *Signal) Standard() *standard.Standard { return s.standard }

// Len returns the number of samples in each channel, or 0 if that is not certain.
func (s *Signal) Len() int64 {
	g := s.generator
	if g == nil {
		return s.length
	}
	if g.shown.playlist != nil && !g.shown.exact {
		return 0
	}
	n, _ := g.Len(g.Standard) // the options have been checked
	return n
}

// Read reads samples in volts, with blanking at 0 and channels interleaved. At the end
// it returns io.EOF.
func (s *Signal) Read(volts []float32) (int, error) {
	return s.guard.Read(func() (int, error) { return s.reader.Read(volts) })
}

// readPacked reads codes. It closes the signal when that ends, since a failure to close
// an input may mean that it was not whole.
func (s *Signal) readPacked(codes []byte, packer *pcm.Packer) (int, error) {
	n, err := s.guard.Read(func() (int, error) {
		if s.generator != nil {
			return s.generator.readPacked(codes, packer)
		}
		room := len(codes) / packer.Size()
		s.scratch = slices.Grow(s.scratch[:0], room)[:room]
		n, err := s.reader.Read(s.scratch)
		if n > 0 {
			err = nil // it comes again with the next call
		}
		return len(packer.Append(codes[:0], s.scratch[:n])), err
	})
	if errors.Is(err, io.EOF) {
		err = cmp.Or(s.Close(), err)
	}
	return n, err
}

// Close closes the inputs, and may be called again. It does not wait for a read that is
// under way, which may be stuck in a pipe; they are closed when that returns.
func (s *Signal) Close() error { return s.guard.Close() }

// Progress returns how many samples WriteFile has written of each channel, and how many
// there are likely to be in all, or 0 if that is not known.
func (s *Signal) Progress() (written, expected int64) { return s.written.Load(), s.expected.Load() }

// likelyLen is Len, or else a guess.
func (s *Signal) likelyLen() int64 {
	g := s.generator
	if n := s.Len(); n > 0 || g == nil || g.shown.length == picture.Endless {
		return n
	}
	return int64(float64(g.shown.length) * g.samplesInFrame())
}

func orStdin(r io.Reader) io.Reader {
	if r == nil {
		return os.Stdin
	}
	return r
}
