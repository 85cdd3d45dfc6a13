package picture

import (
	"io"
	"math"
	"time"

	"github.com/cvbsgen/cvbsgen/internal/y4m"
	"github.com/cvbsgen/cvbsgen/standard"
)

// video plays a Y4M stream in real time: each field of the signal shows the
// image that is current at the middle of that field.
type video struct {
	reader    *y4m.Ahead
	frameRate float64
	stream    io.Closer
	// images holds the views of a frame in the order of time: the frame, or its two fields.
	images   []*videoFrame
	perField float64 // images in a field of the signal
	delay    int64   // images by which the video is held back
	raster   standard.Raster
	placed   placement
}

func newVideo(reader *y4m.Reader, stream io.Closer, r standard.Raster, opts Options) *video {
	h := reader.Header
	p := place(shape{h.Width, h.Height, h.PixelAspect.Value(), true}, r, opts.Fit)
	sets := []rowSet{allRows}
	switch h.Interlace {
	case y4m.TopFirst:
		sets = []rowSet{fieldRows[0], fieldRows[1]}
	case y4m.BottomFirst:
		sets = []rowSet{fieldRows[1], fieldRows[0]}
	default:
	}
	v := &video{reader: y4m.NewAhead(reader), frameRate: h.FrameRate.Value(), stream: stream, raster: r, placed: p}
	for _, set := range sets {
		v.images = append(v.images, newVideoFrame(h, &v.reader.Frame, p, set, r, opts.Matrix.forSize(h.Width, h.Height)))
	}
	v.perField = float64(len(sets)) * h.FrameRate.Value() / float64(r.FieldRate().Hertz())
	if len(sets) > 1 && math.Abs(v.perField-1) < 1e-4 && startsOnSecondField(newAxis(h.Height, p.y), sets[0], r) {
		v.delay = 1
	}
	return v
}

// startsOnSecondField reports whether the earlier field of a video falls
// exactly on the lines of the raster's second field. Sending it then, one
// field late, keeps both the order of time and every row.
func startsOnSecondField(down axis, earlier rowSet, r standard.Raster) bool {
	row := int(math.Round(down.first)) + earlier.first
	return math.Abs(down.pitch-1) < 1e-9 && nearlyWhole(down.first) && (row-r.Fields[0].TopRow)%len(r.Fields) != 0
}

// due returns the image that is current at the middle of a field, were there no delay.
func (v *video) due(field int64) int64 { return int64((float64(field) + 0.5) * v.perField) }

func (v *video) field(n int64) (Picture, error) {
	perFrame := int64(len(v.images))
	shown := max(v.due(n)-v.delay, 0)
	if err := v.reader.ReadTo(shown / perFrame); err != nil {
		return nil, err
	}
	running, err := v.reader.Has(v.due(n) / perFrame)
	if err != nil {
		return nil, err
	}
	if !running && n/int64(len(v.raster.Fields)) >= v.frames() {
		return nil, io.EOF
	}
	v.reader.Expect(max((v.due(n+1)-v.delay)/perFrame, v.reader.Count))
	return v.images[min(shown, v.reader.Count*perFrame-1)%perFrame], nil
}

func (v *video) await(n int64, patience func() time.Duration) bool {
	return v.reader.Await(v.due(n)/int64(len(v.images)), patience)
}

func (v *video) aspect() float64 { return v.placed.aspect }

func (v *video) frames() int64 { return framesLasting(float64(v.reader.Count)/v.frameRate, v.raster) }

// framesLasting returns the number of frames whose first field has its middle
// within a time, and at least 1.
func framesLasting(seconds float64, r standard.Raster) int64 {
	fields := seconds * float64(r.FieldRate().Hertz())
	return max(1, int64(math.Ceil((fields-0.5)/float64(len(r.Fields))-1e-9)))
}

func (v *video) close() error {
	v.reader.Close()
	return v.stream.Close()
}
