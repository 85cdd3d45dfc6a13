// Package playback reads a signal file in the format that a device has granted.
package playback

import (
	"bufio"
	"errors"
	"io"
	"math"

	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Options says what to play.
type Options struct {
	container.Input
	// RawChannels is the number of channels in a raw file that is not I/Q; 1 if zero.
	RawChannels int
	// Loop opens the file again at its end.
	Loop bool
}

// File gives the stored samples of a signal, always of every channel.
type File struct {
	// Reader describes them. Its Rate is zero if neither the file nor the options give one.
	container.Reader

	opts     Options
	current  *container.Reader
	buffered *bufio.Reader
	begun    bool  // this pass has given a sample
	left     int64 // samples
}

// Open opens a signal. The caller closes it.
func Open(opts Options) (*File, error) {
	r, err := container.Open(opts.Input)
	if err != nil {
		return nil, err
	}
	f := &File{Reader: *r, opts: opts, current: r, buffered: bufio.NewReaderSize(r, 1<<18), left: math.MaxInt64}
	if f.Format == container.Raw {
		f.arrangeRaw()
	}
	return f, nil
}

// arrangeRaw prefers the options to the file's name.
func (f *File) arrangeRaw() {
	saidReal := f.opts.Type != pcm.Type{} && !f.opts.Complex
	f.Complex = f.opts.Complex || f.Complex && !saidReal
	f.Channels = max(f.opts.RawChannels, 1)
	if f.Complex {
		f.Channels = 2
	}
}

// Limit ends the signal after a time, if it lasts so long.
func (f *File) Limit(length standard.Seconds) {
	const rounding = 1e-6 // of a length that is meant to end on a sample
	f.left = int64(min(math.Ceil(float64(length/f.Rate.Period())-rounding), 1<<62))
}

func (f *File) stride() int { return f.Type.Bytes * f.Channels }

// Read drops an incomplete sample at the end of the file, which would exchange
// the channels of the next pass.
func (f *File) Read(p []byte) (int, error) {
	if f.left == 0 {
		return 0, io.EOF
	}
	_, err := f.buffered.Peek(f.stride())
	switch {
	case err == nil:
	case !errors.Is(err, io.EOF):
		return 0, err
	case !f.begun:
		return 0, errors.New("it holds no samples; give a signal")
	case f.opts.Loop:
		return 0, f.rewind()
	default:
		return 0, io.EOF
	}
	samples := min(int64(min(len(p), f.buffered.Buffered())/f.stride()), f.left)
	f.begun, f.left = true, f.left-samples
	return f.buffered.Read(p[:int(samples)*f.stride()])
}

func (f *File) rewind() error {
	next, err := container.Open(f.opts.Input)
	if err != nil {
		return err
	}
	last := f.current
	f.current, f.begun = next, false
	f.buffered.Reset(next)
	if next.Type != last.Type || next.Channels != last.Channels || next.Rate != last.Rate {
		return errors.Join(errors.New("its format changed while it was played; start again"), last.Close())
	}
	return last.Close()
}

// Close closes the file.
func (f *File) Close() error { return f.current.Close() }
