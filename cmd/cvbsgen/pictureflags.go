package main

import (
	"errors"
	"image"
	"image/png"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/video/export"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// pictureFlags choose where decoded frames go.
type pictureFlags struct {
	path   string
	square bool
}

func (f *pictureFlags) add(set *pflag.FlagSet) {
	set.StringVarP(&f.path, "output", "o", "", "`file`: NAME.png for the first frame, NAME%03d.png for all, NAME.y4m, or - for Y4M")
	set.BoolVar(&f.square, "square-pixels", false, "scale a PNG across to its true shape")
}

func hasExtension(path, extension string) bool {
	return strings.EqualFold(filepath.Ext(path), extension)
}

// resolve returns the number of frames to decode, or 0 for all. A single PNG ends
// the run only if it is alone, since sound and data go on after the first frame.
func (f *pictureFlags) resolve(frames int64, alone bool) (int64, error) {
	isPNG := hasExtension(f.path, ".png")
	single := isPNG && !isNumbered(f.path) && alone
	switch {
	case f.path == "":
		return 0, usagef("there is no output.\nName one with -o picture.png or -o video.y4m, or write Y4M to a pipe with -o -")
	case !isPNG && !hasExtension(f.path, ".y4m") && !hasExtension(f.path, ""):
		return 0, usagef("pictures cannot be written as %s.\nUse .png or .y4m, or pipe -o - into ffmpeg", filepath.Ext(f.path))
	case f.square && !isPNG:
		return 0, usagef("--square-pixels is for PNG; Y4M gives the shape of its pixels.\nLeave it out")
	case single && frames > 1:
		return 0, usagef("%s can hold only one frame.\nPut %%03d in its name for a file each", f.path)
	case single:
		frames = 1
	}
	return frames, nil
}

// frameSink is an output for frames. It creates nothing before the first.
type frameSink interface {
	write(*picture.Frame) error
	commit() error
	discard()
}

func (f *pictureFlags) newSink(c *console, r standard.Raster) frameSink {
	if f.path == "" {
		return noSink{}
	}
	if hasExtension(f.path, ".png") {
		return uprightSink{&pngSink{console: c, pictureFlags: f, raster: r.Upright()}, r}
	}
	return uprightSink{&y4mSink{console: c, path: f.path, raster: r.Upright()}, r}
}

// noSink is for a run that wants only the data of a signal.
type noSink struct{}

func (noSink) write(*picture.Frame) error { return nil }
func (noSink) commit() error              { return nil }
func (noSink) discard()                   {}

// uprightSink turns the frames of a raster whose lines are vertical.
type uprightSink struct {
	frameSink
	scanned standard.Raster
}

func (s uprightSink) write(frame *picture.Frame) error {
	return s.frameSink.write(export.Upright(frame, s.scanned))
}

// pngSink numbers its files from 1, as ffmpeg does.
type pngSink struct {
	*console
	*pictureFlags
	raster standard.Raster
	frames int
}

func (s *pngSink) write(frame *picture.Frame) error {
	s.frames++
	if s.frames > 1 && !isNumbered(s.path) {
		return nil
	}
	img := export.Image(frame, s.raster.Grid)
	if s.square {
		img = export.SquarePixels(img, s.raster)
	}
	return s.writePNG(framePath(s.path, s.frames), img)
}

func (*pngSink) commit() error { return nil }
func (*pngSink) discard()      {}

func (c *console) writePNG(path string, img image.Image) error {
	return c.writeFile(path, func(w io.Writer) error { return png.Encode(w, img) })
}

// writeFile puts a file in place only if write succeeds.
func (c *console) writeFile(path string, write func(io.Writer) error) error {
	file, err := c.create(path)
	if err != nil {
		return err
	}
	defer file.Discard()
	if err := write(file); err != nil {
		return err
	}
	return file.Commit()
}

// create begins a binary output.
func (c *console) create(path string) (*outfile.File, error) {
	file, err := outfile.Create(path, c.out)
	if errors.Is(err, outfile.ErrTerminal) {
		err = errTerminal
	}
	return file, err
}

type y4mSink struct {
	*console
	path   string
	raster standard.Raster
	file   *outfile.File
	buffer []byte
}

func (s *y4mSink) write(frame *picture.Frame) (err error) {
	s.buffer = s.buffer[:0]
	if s.file == nil {
		if s.file, err = s.create(s.path); err != nil {
			return err
		}
		s.buffer = export.Y4MHeader(s.raster)
	}
	s.buffer = export.AppendY4M(s.buffer, frame, s.raster.Grid)
	_, err = s.file.Write(s.buffer)
	return err
}

func (s *y4mSink) commit() error {
	if s.file == nil {
		return nil
	}
	return s.file.Commit()
}

func (s *y4mSink) discard() {
	if s.file != nil {
		s.file.Discard()
	}
}
