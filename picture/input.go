package picture

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/cvbsgen/cvbsgen/internal/ffmpeg"
	"github.com/cvbsgen/cvbsgen/internal/y4m"
	"github.com/cvbsgen/cvbsgen/standard"
)

// clip is one input while it plays.
type clip interface {
	// field is as Source.Field, with n counted from the start of the clip.
	field(n int64) (Picture, error)
	// await waits at most so long for what field needs, and reports whether it has come.
	await(n int64, patience func() time.Duration) bool
	// frames returns the length, once field has returned io.EOF.
	frames() int64
	aspect() float64
	close() error
}

// input is one entry of a playlist, found sound and ready to be played.
type input struct {
	name   string
	frames int64 // that it lasts; 0 where not even a guess can be had
	exact  bool  // whether frames is known rather than guessed
	still  *Frame
	piped  bool // it can be read only once
	open   func() (clip, error)
	// openSound is nil for an input that has none.
	openSound func() (*ffmpeg.Sound, error)
	// release frees what a piped input holds if it is never played.
	release func() error
}

// forFFmpeg prefers the file to its contents, so that ffmpeg can seek.
func (in *input) forFFmpeg(contents io.Reader) ffmpeg.Input {
	if in.piped {
		return ffmpeg.Input{Stream: contents}
	}
	return ffmpeg.Input{Path: in.name}
}

// inspector finds out what the inputs are.
type inspector struct {
	ctx    context.Context
	raster standard.Raster
	opts   Options
}

// headSize is enough to tell the formats apart.
const headSize = 16

func (in inspector) inspect(path string) (*input, error) {
	stream, size, err := in.openStream(path)
	if err != nil {
		return nil, err
	}
	found := &input{name: path, piped: size < 0}
	buffered := bufio.NewReader(stream)
	head, err := buffered.Peek(headSize)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
	case len(head) == 0:
		err = errors.New("it is empty; give a picture or a video")
	case y4m.IsY4M(head):
		err = in.inspectY4M(found, buffered, stream)
	case isStill(head) && !ffmpeg.IsMotionJPEG(path):
		err = in.inspectStill(found, buffered, size)
	default:
		err = in.inspectOther(found, buffered)
	}
	if err != nil || !found.piped || found.still != nil {
		return found, errors.Join(err, stream.Close())
	}
	found.release = stream.Close
	return found, nil
}

// openStream returns a size of −1 for anything but a regular file.
func (in inspector) openStream(path string) (stream io.ReadCloser, size int64, err error) {
	if path == "-" {
		if in.opts.Stdin == nil {
			return io.NopCloser(os.Stdin), -1, nil
		}
		return io.NopCloser(in.opts.Stdin), -1, nil
	}
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, 0, fmt.Errorf("%w; check its name and folder", fs.ErrNotExist)
	case err == nil && info.IsDir():
		return nil, 0, errors.New("it is a folder; name the files in it")
	case err == nil && info.Mode().IsRegular():
		size = info.Size()
	default:
		size = -1
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, 0, fmt.Errorf("it cannot be opened (%w); check its permissions", errors.Unwrap(err))
	}
	return file, size, nil
}

func (in inspector) inspectY4M(found *input, buffered io.Reader, stream io.ReadCloser) error {
	if found.piped {
		reader, err := y4m.NewReader(buffered)
		found.open = func() (clip, error) { return newVideo(reader, io.NopCloser(stream), in.raster, in.opts), nil }
		return err
	}
	open := func() (*y4m.Reader, io.Closer, error) {
		file, err := os.Open(found.name)
		if err != nil {
			return nil, nil, err
		}
		reader, err := y4m.NewFileReader(file)
		if err != nil {
			return nil, nil, errors.Join(err, file.Close())
		}
		return reader, file, nil
	}
	found.open = func() (clip, error) {
		reader, file, err := open()
		if err != nil {
			return nil, err
		}
		return newVideo(reader, file, in.raster, in.opts), nil
	}
	reader, file, err := open()
	if err != nil {
		return err
	}
	found.frames, found.exact = framesLasting(float64(reader.Frames())/reader.Header.FrameRate.Value(), in.raster), true
	return file.Close()
}

func (in inspector) inspectStill(found *input, r io.Reader, size int64) error {
	data, err := readStill(r, size)
	if err != nil {
		return err
	}
	found.still, err = decodeStill(data, in.raster, in.opts.Fit)
	if errors.Is(err, errUnsupported) {
		if converted := in.convertStill(found, found.forFFmpeg(bytes.NewReader(data))); converted != nil {
			return fmt.Errorf("%w: %w", err, converted)
		}
		return nil
	}
	return err
}

func (in inspector) convertStill(found *input, from ffmpeg.Input) error {
	png, err := ffmpeg.Still(in.ctx, from)
	if err == nil {
		found.still, err = decodeStill(png, in.raster, in.opts.Fit)
	}
	return err
}

// inspectOther hands an input to ffmpeg.
func (in inspector) inspectOther(found *input, r io.Reader) error {
	from := found.forFFmpeg(r)
	info, err := ffmpeg.Probe(in.ctx, &from)
	if err != nil {
		return err
	}
	if info.Still {
		return in.convertStill(found, from)
	}
	if info.Duration > 0 {
		found.frames = framesLasting(info.Duration, in.raster)
	}
	opts := in.opts
	if opts.Matrix == AutoMatrix || info.RGB {
		opts.Matrix = matrixNamed(info.Matrix).forSize(info.Width, info.Height)
	}
	if opts.Sound && info.MoreStreams {
		var second ffmpeg.Input
		from, second = from.Fork()
		found.openSound = func() (*ffmpeg.Sound, error) { return ffmpeg.DecodeSound(in.ctx, second, SoundRate) }
	}
	found.open = func() (clip, error) {
		decoder, err := ffmpeg.Decode(in.ctx, from, info)
		if err != nil {
			return nil, err
		}
		return newVideo(decoder.Reader, decoder, in.raster, opts), nil
	}
	return nil
}
