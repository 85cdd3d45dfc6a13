package sound

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"sync"

	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/video/ffmpeg"
)

// recording is a file, from its start to its end.
type recording interface {
	Source
	// Len returns the number of samples, once ReadAt has come to their end.
	Len() (n int64, known bool)
	Close() error
}

var errNoSound = errors.New("it holds no sound; give a file that does")

// FileOptions says how a file is played.
type FileOptions struct {
	Loop bool
	// Track chooses a track, as picture.Options.SoundTrack does.
	Track string
	// Warn, if set, is called with each guess and flaw. Any goroutine may call it.
	Warn func(string)
}

// File is a source that plays a file, its channels mixed, and then is silent or starts again.
type File struct {
	path string
	opts FileOptions

	playing recording
	start   int64    // the index at which its sample 0 plays
	warned  sync.Map // each text, so that a loop does not repeat it
}

// Open opens a WAV file, or through ffmpeg any other. The caller closes it.
func Open(path string, opts FileOptions) (*File, error) {
	f := &File{path: path, opts: opts}
	trial, err := f.open()
	if err != nil {
		return nil, f.named(err)
	}
	err = trial.ReadAt(make([]float32, 1), 0)
	if n, known := trial.Len(); err == nil && known && n == 0 {
		err = errNoSound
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
	if errors.Is(err, fs.ErrNotExist) {
		return nil, err
	} else if err != nil {
		return f.decode() // ffmpeg may know better
	}
	isWAV := file.Size >= 0 && file.Format == container.WAV
	if isWAV && file.Channels <= 2 && f.opts.Track == "" {
		return newWAV(file)
	}
	// ffmpeg knows which channel of many has the dialogue.
	decoded, err := f.decode()
	if isWAV && errors.Is(err, ffmpeg.ErrNotInstalled) {
		f.warn("without ffmpeg its channels are mixed equally, which leaves dialogue quiet")
		return newWAV(file)
	}
	_ = file.Close() // it has only been read
	return decoded, err
}

func (f *File) decode() (_ recording, err error) {
	ctx, job := context.Background(), ffmpeg.Job{Input: ffmpeg.Input{Path: f.path}, Warn: f.warn}
	if job.Info, err = ffmpeg.Probe(ctx, &job.Input); err != nil {
		return nil, err
	}
	if job.Track, err = job.Info.Track(f.opts.Track); job.Track == nil {
		return nil, cmp.Or(err, errNoSound)
	}
	return ffmpeg.DecodeSound(ctx, job, Rate)
}

func (f *File) warn(text string) {
	if _, repeated := f.warned.LoadOrStore(text, true); !repeated && f.opts.Warn != nil {
		f.opts.Warn(f.path + ": " + text)
	}
}

// ReadAt implements Source.
func (f *File) ReadAt(dst []float32, first int64) error {
	for {
		if err := f.playing.ReadAt(dst, first-f.start); err != nil {
			return f.named(err)
		}
		length, known := f.playing.Len()
		played := max(f.start+length-first, 0)
		if !f.opts.Loop || !known || length == 0 || played >= int64(len(dst)) {
			return nil
		}
		again, err := f.open()
		if err != nil {
			return f.named(err)
		}
		dst, first = dst[played:], first+played
		err = f.playing.Close()
		f.playing, f.start = again, first-first%length
		if err != nil {
			return f.named(err)
		}
	}
}

// Close closes the file.
func (f *File) Close() error { return f.playing.Close() }
