package picture

import (
	"io"

	"github.com/cvbsgen/cvbsgen/internal/video/ffmpeg"
	"github.com/cvbsgen/cvbsgen/internal/video/y4m"
	"github.com/cvbsgen/cvbsgen/standard"
)

// frameReader gives the frames of a video in turn.
type frameReader interface {
	// read may pass over frames that end before a time, but never the last. After that it
	// returns io.EOF, and leaves dst alone.
	read(dst *y4m.Frame, from standard.Seconds) (videoFormat, ffmpeg.Span, error)
	io.Closer
}

// y4mFrames reads Y4M, which has one shape and a constant rate.
type y4mFrames struct {
	*y4m.Reader
	io.Closer
	matrix Matrix
}

func (r y4mFrames) read(dst *y4m.Frame, from standard.Seconds) (videoFormat, ffmpeg.Span, error) {
	h := r.Header
	period := standard.Seconds(1 / h.FrameRate.Value())
	n := max(r.FramesRead(), min(int64(from/period), r.Frames()-1))
	err := r.ReadInto(dst, n)
	h.Interlace = r.Interlace()
	format := videoFormat{h, shape{h.Width, h.Height, h.PixelAspect.Value(), true}, r.matrix.forSize(h.Width, h.Height)}
	return format, ffmpeg.Span{Start: standard.Seconds(n) * period, End: standard.Seconds(n+1) * period}, err
}

// decodedFrames reads what ffmpeg decodes.
type decodedFrames struct {
	*ffmpeg.Decoder
	matrix Matrix
}

func (r decodedFrames) read(dst *y4m.Frame, _ standard.Seconds) (videoFormat, ffmpeg.Span, error) {
	f, span, err := r.Read(dst)
	matrix := r.matrix
	if matrix == AutoMatrix || f.Converted {
		matrix = matrixNamed(f.Matrix).forSize(f.SourceWidth, f.SourceHeight)
	}
	return videoFormat{f.Header, shape{f.SourceWidth, f.SourceHeight, f.SourcePixelAspect, true}, matrix}, span, err
}
