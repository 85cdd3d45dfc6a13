package sound

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"github.com/cvbsgen/cvbsgen/internal/container"
	"github.com/cvbsgen/cvbsgen/internal/ffmpeg"
)

// recording is a file, from its start to its end.
type recording interface {
	Source
	// Len returns the number of samples, once ReadAt has come to their end.
	Len() (n int64, known bool)
	Close() error
}

// File is a source that plays a file, its channels mixed, and then is silent or starts again.
type File struct {
	path string
	loop bool

	playing recording
	start   int64 // the place of its sample 0
}

// Open opens a WAV file, or through ffmpeg any other. The caller closes it.
func Open(path string, loop bool) (*File, error) {
	f := &File{path: path, loop: loop}
	trial, err := f.open()
	if err != nil {
		return nil, f.named(err)
	}
	err = trial.ReadAt(make([]float32, 1), 0)
	if n, known := trial.Len(); err == nil && known && n == 0 {
		err = errors.New("it holds no sound; give a file that does")
	}
	if err = errors.Join(err, trial.Close()); err == nil {
		f.playing, err = f.open()
	}
	if err != nil {
		return nil, f.named(err)
	}
	return f, nil
}

func (f *File) named(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", f.path, err)
}

func (f *File) open() (recording, error) {
	file, err := container.Open(container.Input{Path: f.path})
	switch {
	case err == nil && file.Size >= 0 && file.Format == container.WAV:
		return newWAV(file)
	case err == nil:
		err = file.Close()
	case !errors.Is(err, fs.ErrNotExist):
		err = nil // ffmpeg may know better
	}
	if err != nil {
		return nil, err
	}
	return ffmpeg.DecodeSound(context.Background(), ffmpeg.Input{Path: f.path}, Rate)
}

// ReadAt implements Source.
func (f *File) ReadAt(dst []float32, first int64) error {
	for {
		if err := f.playing.ReadAt(dst, first-f.start); err != nil {
			return f.named(err)
		}
		length, known := f.playing.Len()
		played := max(f.start+length-first, 0)
		if !f.loop || !known || length == 0 || played >= int64(len(dst)) {
			return nil
		}
		again, err := f.open()
		if err != nil {
			return f.named(err)
		}
		dst, first = dst[played:], first+played
		err, f.playing, f.start = f.playing.Close(), again, first-first%length
		if err != nil {
			return f.named(err)
		}
	}
}

// Close closes the file.
func (f *File) Close() error { return f.playing.Close() }
