package decoded

import (
	"image/png"
	"io"

	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/video/export"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// frameSink is an output for frames. It creates nothing before the first.
type frameSink interface {
	write(*picture.Frame) error
	commit() error
	discard()
}

func (j *Job) newSink(d *decoder.Decoder) frameSink {
	r := d.Standard().Raster
	if j.Pictures == "" {
		return noSink{}
	}
	if hasExtension(j.Pictures, ".png") {
		return uprightSink{&pngSink{Job: j, raster: r.Upright()}, r}
	}
	return uprightSink{&y4mSink{Job: j, raster: r.Upright(), frameRate: d.FrameRate}, r}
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
	*Job
	raster standard.Raster
	frames int
}

func (s *pngSink) write(frame *picture.Frame) error {
	s.frames++
	if s.frames > 1 && !isNumbered(s.Pictures) {
		return nil
	}
	img := export.Image(frame, s.raster.Grid)
	if s.SquarePixels {
		img = export.SquarePixels(img, s.raster)
	}
	path := framePath(s.Pictures, s.frames)
	return outfile.Write(path, s.Stdout, func(w io.Writer) error { return png.Encode(w, img) })
}

func (*pngSink) commit() error { return nil }
func (*pngSink) discard()      {}

type y4mSink struct {
	*Job
	raster    standard.Raster
	frameRate func() standard.Rate // known once there is a frame
	file      *outfile.File
	buffer    []byte
}

func (s *y4mSink) write(frame *picture.Frame) (err error) {
	s.buffer = s.buffer[:0]
	if s.file == nil {
		if s.file, err = outfile.Create(s.Pictures, s.Stdout); err != nil {
			return err
		}
		s.buffer = export.Y4MHeader(s.raster, s.frameRate())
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
