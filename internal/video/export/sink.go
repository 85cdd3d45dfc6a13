package export

import (
	"image/png"
	"io"

	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Sink writes frames as Y4M, or as PNG: the first, or with %d in its path a file for each,
// numbered from 1 as ffmpeg does. It creates nothing before the first frame.
type Sink struct {
	Path   string // outfile.Stdout for Stdout; empty for none
	Stdout io.Writer
	Raster standard.Raster
	// SquarePixels scales a PNG across to its true shape.
	SquarePixels bool
	// FrameRate is called once there is a frame.
	FrameRate func() standard.Rate

	frames int
	file   *outfile.File
	buffer []byte
}

// IsPNG reports whether a path is named so.
func IsPNG(path string) bool { return outfile.HasExtension(path, ".png") }

// Write takes a frame as it is scanned, and turns it if its lines are vertical.
func (s *Sink) Write(frame *picture.Frame) error {
	s.frames++
	switch {
	case s.Path == "", IsPNG(s.Path) && s.frames > 1 && !IsNumbered(s.Path):
		return nil
	case IsPNG(s.Path):
		return s.writePNG(Upright(frame, s.Raster), s.Raster.Upright())
	default:
		return s.writeY4M(Upright(frame, s.Raster), s.Raster.Upright())
	}
}

func (s *Sink) writePNG(frame *picture.Frame, r standard.Raster) error {
	img := Image(frame, r.Grid)
	if s.SquarePixels {
		img = SquarePixels(img, r)
	}
	return outfile.Write(framePath(s.Path, s.frames), s.Stdout, func(w io.Writer) error { return png.Encode(w, img) })
}

func (s *Sink) writeY4M(frame *picture.Frame, r standard.Raster) (err error) {
	s.buffer = s.buffer[:0]
	if s.file == nil {
		if s.file, err = outfile.Create(s.Path, s.Stdout); err != nil {
			return err
		}
		s.buffer = Y4MHeader(r, s.FrameRate())
	}
	s.buffer = AppendY4M(s.buffer, frame, r.Grid)
	_, err = s.file.Write(s.buffer)
	return err
}

// Commit puts the video in place.
func (s *Sink) Commit() error {
	if s.file == nil {
		return nil
	}
	return s.file.Commit()
}

// Discard removes it, unless it has been committed.
func (s *Sink) Discard() {
	if s.file != nil {
		s.file.Discard()
	}
}
