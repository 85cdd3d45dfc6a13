package export

import (
	"cmp"
	"image"
	"image/png"
	"io"

	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Sink writes frames as Y4M, MP4 or Matroska, or as PNG: the first, or with %d in its path a file
// for each, numbered from 1 as ffmpeg does. It creates nothing before the first frame.
type Sink struct {
	Path   string // outfile.Stdout for Stdout; empty for none
	Stdout io.Writer
	Raster standard.Raster
	// SquarePixels scales a PNG across to its true shape.
	SquarePixels bool
	// Depth is one of Depths, or 0 for 8. PNG has 16 bits for any but 8.
	Depth int
	// Sound, if it is set, is a WAV file for MP4 or Matroska. It has to be there by Commit.
	Sound string
	// FrameRate is called once there is a frame.
	FrameRate func() standard.Rate

	frames int
	file   output
	buffer []byte
}

// output takes Y4M.
type output interface {
	io.Writer
	Commit() error
	Discard()
}

func (s *Sink) depth() int { return cmp.Or(s.Depth, 8) }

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
	var img image.Image
	if s.depth() == 8 {
		img = Image(frame, r.Grid)
	} else {
		img = deepImage(frame, r.Grid)
	}
	if s.SquarePixels {
		img = squarePixels(img, r)
	}
	return outfile.Write(framePath(s.Path, s.frames), s.Stdout, func(w io.Writer) error { return png.Encode(w, img) })
}

func (s *Sink) writeY4M(frame *picture.Frame, r standard.Raster) error {
	s.buffer = s.buffer[:0]
	if s.file == nil {
		file, err := s.create(r)
		if err != nil {
			return err
		}
		s.file, s.buffer = file, Y4MHeader(r, s.FrameRate(), s.depth())
	}
	s.buffer = AppendY4M(s.buffer, frame, r.Grid, s.depth())
	_, err := s.file.Write(s.buffer)
	return err
}

func (s *Sink) create(r standard.Raster) (output, error) {
	if IsMovie(s.Path) {
		return createMovie(s.Path, s.Sound, r, s.depth())
	}
	return outfile.Create(s.Path, s.Stdout)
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
