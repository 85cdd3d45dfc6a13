// Package y4m reads YUV4MPEG2, the plain video stream of mjpegtools and ffmpeg.
package y4m

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

const magic = "YUV4MPEG2 "

// MaxSide is the largest width or height, which admits 8K.
const MaxSide = 8192

// IsY4M reports whether a stream begins with these bytes.
func IsY4M(head []byte) bool { return bytes.HasPrefix(head, []byte(magic)) }

// Header describes every frame of a stream.
type Header struct {
	Width, Height int
	FrameRate     Ratio
	PixelAspect   Ratio // 1:1 where the stream does not know
	Interlace     Interlace
	Chroma        Chroma
	Depth         int // bits; above 8, a sample is two bytes, low byte first
	FullRange     bool
	alpha         bool
	mixed         bool // each frame gives its own field order
}

// Ratio is a fraction, written as 30000:1001.
type Ratio struct{ Num, Den int64 }

// Value returns the fraction as a number.
func (r Ratio) Value() float64 { return float64(r.Num) / float64(r.Den) }

// Interlace is the order of the fields in time.
type Interlace byte

// The field orders. A stream of unknown order is read as progressive.
const (
	Progressive Interlace = 'p'
	TopFirst    Interlace = 't'
	BottomFirst Interlace = 'b'
)

// Chroma is the layout of the two colour planes; it is zero if there are none.
type Chroma struct {
	Across, Down     int     // luma samples to one of chroma
	OffsetX, OffsetY float64 // of the first chroma sample, in luma samples
}

// Mono reports whether the stream has luma only.
func (c Chroma) Mono() bool { return c == Chroma{} }

var (
	chromaSyntax  = regexp.MustCompile(`^(4\d\d|mono)(jpeg|mpeg2|paldv|alpha|p?(?:9|1[0-6]))?$`)
	chromaLayouts = map[string]Chroma{
		"420": {2, 2, 0.5, 0.5}, "420jpeg": {2, 2, 0.5, 0.5}, "420mpeg2": {2, 2, 0, 0.5}, "420paldv": {2, 2, 0, 0},
		// Deep 4:2:0 has no tag for its siting; the codecs that make it use MPEG-2's.
		"420p": {2, 2, 0, 0.5},
		"411":  {4, 1, 0, 0},
		"422":  {2, 1, 0, 0}, "422p": {2, 1, 0, 0},
		"444": {1, 1, 0, 0}, "444p": {1, 1, 0, 0}, "444alpha": {1, 1, 0, 0},
		"mono": {},
	}
)

// Subsampling returns the layout of a name such as 420.
func Subsampling(name string) Chroma { return chromaLayouts[name] }

// orderOf returns the field order of the frame that a mark begins. In a mixed stream that
// is the first letter of the mark's I tag, which is a capital if a field is to be repeated.
func (h Header) orderOf(mark []byte) Interlace {
	if _, tag, found := bytes.Cut(mark, []byte(" I")); h.mixed && found {
		if order := Interlace(bytes.ToLower(tag[:1])[0]); order == TopFirst || order == BottomFirst {
			return order
		}
	}
	return h.Interlace
}

// Levels maps codes to a scale of 1: the level is (code − Zero)/Span.
type Levels struct{ Zero, Span float64 }

// LumaLevels maps black to 0 and white to 1.
func (h Header) LumaLevels() Levels {
	if h.FullRange {
		return Levels{0, h.maxCode()}
	}
	return Levels{16 * h.step(), 219 * h.step()}
}

// ChromaLevels maps the colour differences to ±0.5.
func (h Header) ChromaLevels() Levels {
	if h.FullRange {
		return Levels{128 * h.step(), h.maxCode()}
	}
	return Levels{128 * h.step(), 224 * h.step()}
}

func (h Header) step() float64    { return float64(int(1) << (h.Depth - 8)) }
func (h Header) maxCode() float64 { return 256*h.step() - 1 }

// planeSizes returns the bytes in the luma plane and in each chroma plane.
func (h Header) planeSizes() (luma, chroma int) {
	sample := (h.Depth + 7) / 8
	if c := h.Chroma; !c.Mono() {
		chroma = (h.Width + c.Across - 1) / c.Across * ((h.Height + c.Down - 1) / c.Down)
	}
	return h.Width * h.Height * sample, chroma * sample
}

func (h Header) frameSize() int {
	luma, chroma := h.planeSizes()
	if h.alpha {
		luma *= 2
	}
	return luma + 2*chroma
}

func parseHeader(line string) (Header, error) {
	h := Header{PixelAspect: Ratio{1, 1}, Interlace: Progressive, Chroma: chromaLayouts["420"], Depth: 8}
	tags, ok := strings.CutPrefix(line, magic)
	if !ok {
		return h, errors.New("it is not a Y4M stream")
	}
	for _, tag := range strings.Fields(tags) {
		if !h.set(tag[0], tag[1:]) {
			return h, fmt.Errorf("its Y4M header has the bad or unknown value %.20q; %s", tag, remedy)
		}
	}
	switch rate := h.FrameRate.Value(); {
	case h.Width == 0 || h.Height == 0 || h.FrameRate.Num == 0:
		return h, errors.New("its Y4M header lacks the width, height or frame rate; " + remedy)
	case max(h.Width, h.Height) > MaxSide:
		return h, fmt.Errorf("%d × %d pixels is over the limit for video of %d on a side; scale it down",
			h.Width, h.Height, MaxSide)
	case rate < 1.0/3600 || rate > 100_000:
		return h, fmt.Errorf("%g frames a second is outside the limits of one an hour and 100000; %s", rate, remedy)
	}
	return h, nil
}

const remedy = "convert the video again, for instance with ffmpeg -f yuv4mpegpipe"

// set reports whether the value is valid. Unknown tags are ignored.
func (h *Header) set(tag byte, value string) (ok bool) {
	switch tag {
	case 'W':
		h.Width, ok = count(value)
	case 'H':
		h.Height, ok = count(value)
	case 'F':
		h.FrameRate, ok = ratio(value)
	case 'A':
		if strings.HasPrefix(value, "0:") {
			return true
		}
		h.PixelAspect, ok = ratio(value)
		return ok && h.PixelAspect.Value() >= 1.0/16 && h.PixelAspect.Value() <= 16
	case 'I':
		if value == "t" || value == "b" {
			h.Interlace = Interlace(value[0])
		}
		h.mixed = value == "m"
		return true
	case 'C':
		return h.setChroma(value)
	case 'X':
		h.FullRange = h.FullRange || value == "COLORRANGE=FULL"
		return true
	default:
		return true
	}
	return ok
}

func (h *Header) setChroma(value string) (ok bool) {
	m := chromaSyntax.FindStringSubmatch(value)
	if m == nil {
		return false
	}
	variant := strings.TrimRight(m[2], "0123456789")
	h.Depth, h.alpha = 8, variant == "alpha"
	if depth, deep := count(strings.TrimPrefix(m[2], "p")); deep {
		h.Depth = depth
	} else {
		variant = m[2]
	}
	h.Chroma, ok = chromaLayouts[m[1]+variant]
	return ok
}

func count(text string) (int, bool) {
	n, err := strconv.ParseInt(text, 10, 32)
	return int(n), err == nil && n > 0
}

func ratio(text string) (Ratio, bool) {
	numText, denText, _ := strings.Cut(text, ":")
	num, numOK := count(numText)
	den, denOK := count(denText)
	return Ratio{int64(num), int64(den)}, numOK && denOK
}
