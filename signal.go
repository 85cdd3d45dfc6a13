package cvbsgen

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/receiver/tuner"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// Signal is a stream of samples, which is read once from its start to its end. It is for
// one goroutine at a time, except that any may call Progress and Close.
type Signal struct {
	warner
	reader  tvsync.Reader
	release func() error

	// A generated signal has a generator, and any other a description.
	generator *generator
	described description

	written, expected atomic.Int64 // samples
	scratch           []float32

	mutex           sync.Mutex
	reading, closed bool
}

// description is what is known of a signal that is not being generated.
type description struct {
	name       string
	rate       standard.Rate
	length     int64
	channels   int
	calibrated bool
	standard   *standard.Standard // nil if it is to be recognised
	tuner      *tuner.Tuner       // that it comes through, if any
	file       *file              // nil unless it comes from one
}

func newSignal(reader tvsync.Reader, release func() error, w warner) *Signal {
	s := &Signal{warner: w, reader: reader, release: sync.OnceValue(release)}
	s.generator, _ = reader.(*generator)
	return s
}

func (s *Signal) describe() description {
	g := s.generator
	if g == nil {
		return s.described
	}
	d := description{name: g.Standard.Name, rate: g.Rate, channels: g.Channels(), calibrated: true}
	d.standard = new(g.Standard)
	return d
}

// Rate returns the sample rate.
func (s *Signal) Rate() standard.Rate { return s.describe().rate }

// Channels returns 2 for I and Q, for luma and chroma, or for video and sound; and otherwise 1.
func (s *Signal) Channels() int { return s.describe().channels }

// Calibrated reports whether the samples are volts. Those of a file that does not give
// its levels are only in proportion to them.
func (s *Signal) Calibrated() bool { return s.describe().calibrated }

// Standard returns the standard, for decoder.Options. That of a file is left for a
// decoder to recognise, and so is nil unless [OpenOptions] named it.
func (s *Signal) Standard() *standard.Standard { return s.describe().standard }

// Len returns the number of samples in each channel, or 0 if that is not certain.
func (s *Signal) Len() int64 {
	g := s.generator
	if g == nil {
		return s.described.length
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
	return s.whileOpen(func() (int, error) { return s.reader.Read(volts) })
}

// readPacked reads codes. It closes the signal when that ends, since a failure to close
// an input may mean that it was not whole.
func (s *Signal) readPacked(codes []byte, packer *pcm.Packer) (int, error) {
	n, err := s.whileOpen(func() (int, error) {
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

// whileOpen calls read, and afterwards releases the inputs if Close came meanwhile.
func (s *Signal) whileOpen(read func() (int, error)) (int, error) {
	if !s.setReading(true) {
		return 0, fmt.Errorf("the signal cannot be read (%w); generate or open it again", fs.ErrClosed)
	}
	n, err := read()
	if !s.setReading(false) {
		_ = s.release() // nobody is left to tell
	}
	return n, err
}

func (s *Signal) setReading(reading bool) (open bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.reading = reading && !s.closed
	return !s.closed
}

// Close closes the inputs, and may be called again. It does not wait for a read that is
// under way, which may be stuck in a pipe; they are closed when that returns.
func (s *Signal) Close() error {
	s.mutex.Lock()
	reading := s.reading
	s.closed = true
	s.mutex.Unlock()
	if reading {
		return nil
	}
	return s.release()
}

// Progress returns how many samples WriteFile has written of each channel, and how many
// there are likely to be in all, or 0 if that is not known.
func (s *Signal) Progress() (written, expected int64) { return s.written.Load(), s.expected.Load() }

// likelyLen is Len, or else a guess.
func (s *Signal) likelyLen() int64 {
	g := s.generator
	if n := s.Len(); n > 0 || g == nil || g.shown.length == picture.Endless {
		return n
	}
	return int64(float64(g.shown.length) * float64(g.Rate.Hertz()/g.Standard.Raster.FrameRate().Hertz()))
}

func orStdin(r io.Reader) io.Reader {
	if r == nil {
		return os.Stdin
	}
	return r
}
