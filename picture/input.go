package picture

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/cvbsgen/cvbsgen/internal/video/animation"
	"github.com/cvbsgen/cvbsgen/internal/video/ffmpeg"
	"github.com/cvbsgen/cvbsgen/internal/video/y4m"
	"github.com/cvbsgen/cvbsgen/standard"
)

// input is one entry of a playlist, checked and ready to be played.
type input struct {
	name           string
	frames         int64 // that it lasts; 0 where not even a guess can be had
	exact          bool  // whether frames is known rather than guessed
	piped          bool  // it can be read only once
	remote, isCard bool
	// still is nil unless the input can be shown for any length of time. If it is
	// animated, still is the first frame, and onePlay is not 0.
	still   *Frame
	onePlay time.Duration
	open    func(context.Context) (clip, error)
	// openSound is nil for an input that has none.
	openSound func(context.Context) (*ffmpeg.Sound, error)
	// release closes a pipe, or the relay of a remote input.
	release func() error
}

// inspector finds out what an input is.
type inspector struct {
	ctx context.Context
	fitter
}

// errNotMedia is wrapped by the error for a file that is fine, but not for playing.
var errNotMedia = errors.New("not a picture or video")

// headSize is enough to tell the formats apart.
const headSize = 16

func (in inspector) inspect(path string) (*input, error) {
	stream, size, err := in.openStream(path)
	if err != nil {
		return nil, err
	}
	found, began := &input{name: path, piped: size < 0}, time.Time{}
	buffered := bufio.NewReader(stream)
	head, err := buffered.Peek(headSize)
	if found.piped && in.opts.Live {
		began = time.Now()
	}
	switch {
	case err != nil && !errors.Is(err, io.EOF):
	case len(head) == 0:
		err = fmt.Errorf("it is empty, and %w; give one", errNotMedia)
	case y4m.IsY4M(head):
		err = in.inspectY4M(found, buffered, began)
	case isStill(head) && !ffmpeg.IsMotionJPEG(path):
		err = in.inspectStill(found, buffered, size)
	default:
		err = in.inspectMedia(found, found.forFFmpeg(buffered), began, false)
	}
	if in.holdStill(found); err == nil && found.piped && found.still == nil && in.opts.Loop {
		err = errors.New("video from a pipe cannot be looped; save it to a file first")
	}
	if err != nil || !found.piped || found.still != nil {
		return found, errors.Join(err, stream.Close())
	}
	found.release = stream.Close
	return found, nil
}

// holdStill gives a still its length and its clip.
func (in inspector) holdStill(found *input) {
	if found.still == nil {
		return
	}
	found.frames, found.exact = in.raster.Frames(cmp.Or(max(in.opts.Hold, found.onePlay, 0), time.Second)), true
	if found.open == nil {
		found.open = func(context.Context) (clip, error) { return stillClip{found.still}, nil }
	}
}

// inspectRemote opens a URL, a camera or a screen, which then plays as a pipe does.
func (in inspector) inspectRemote(name string) (*input, error) {
	relay, err := ffmpeg.OpenRelay(in.ctx, name, in.opts.SoundTrack != "")
	if err != nil {
		return nil, err
	}
	found, began := &input{name: name, piped: true, remote: true, release: relay.Close}, time.Time{}
	if in.opts.Live {
		began = relay.Began
	}
	if err := in.inspectMedia(found, ffmpeg.Input{Stream: relay}, began, relay.Endless()); err != nil {
		return nil, errors.Join(err, relay.Close())
	}
	in.holdStill(found)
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
		return nil, 0, errors.New("it has become a folder; leave the inputs alone while they play")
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

func (in inspector) inspectY4M(found *input, buffered io.Reader, began time.Time) error {
	if found.piped {
		reader, err := y4m.NewReader(buffered)
		found.open = func(context.Context) (clip, error) {
			return in.newLiveClip(y4mFrames{reader, io.NopCloser(buffered), in.opts.Matrix}, began, false)
		}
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
	found.open = func(context.Context) (clip, error) {
		reader, file, err := open()
		if err != nil {
			return nil, err
		}
		return in.newVideoClip(y4mFrames{reader, file, in.opts.Matrix})
	}
	reader, file, err := open()
	if err != nil {
		return err
	}
	lasts := standard.Seconds(float64(reader.Frames()) / reader.Header.FrameRate.Value())
	found.frames, found.exact = framesLasting(lasts, in.raster), true
	return file.Close()
}

func (in inspector) inspectStill(found *input, r io.Reader, size int64) error {
	data, err := readStill(r, size)
	if err != nil {
		return err
	}
	if moving, err := animation.Parse(data, decodeWebP); err != nil {
		return damaged(err)
	} else if moving != nil {
		return in.inspectAnimation(found, moving)
	}
	found.still, err = in.decodeStill(data)
	if !errors.Is(err, errUnsupported) {
		return err
	}
	if converted := in.convertStill(found, found.forFFmpeg(bytes.NewReader(data)), ffmpeg.Info{}); converted != nil {
		return fmt.Errorf("%w: %w", err, converted)
	}
	return nil
}

func (in inspector) inspectAnimation(found *input, moving *animation.Animation) error {
	if err := checkStill(moving.Bounds.Dx(), moving.Bounds.Dy()); err != nil {
		return err
	}
	animated, err := newAnimatedClip(moving, in.fitter)
	found.still, found.onePlay = animated.frame, moving.Duration()
	found.open = func(context.Context) (clip, error) { return animated, nil }
	return err
}
