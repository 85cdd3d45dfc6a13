package picture

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/draw"
	"io"
	"slices"
	"strings"

	// The formats that are read without ffmpeg.
	_ "image/gif"
	_ "image/jpeg"
	_ "image/png"

	"github.com/bep/imagemeta"
	_ "github.com/hhrutter/tiff" // x/image/tiff with CMYK and JPEG
	_ "golang.org/x/image/bmp"
	"golang.org/x/image/webp"
)

// The limits on a still leave room for a 200-megapixel camera.
const (
	maxStillSide   = 65535
	maxStillPixels = 256_000_000
	maxStillBytes  = 2 << 30
)

// isStill reports whether a file begins like one of the formats above.
func isStill(head []byte) bool {
	_, _, err := image.DecodeConfig(bytes.NewReader(head))
	return !errors.Is(err, image.ErrFormat)
}

// errUnsupported marks a valid kind of picture that Go's decoders lack.
var errUnsupported = errors.New("this variant of the format needs ffmpeg")

// readStill refuses a picture that is over a limit before it has read much of it.
// size is the file's size, or negative if it is not known.
func readStill(r io.Reader, size int64) ([]byte, error) {
	errLarge := fmt.Errorf("the file is larger than the limit of %d GiB; scale the picture down", maxStillBytes>>30)
	if size > maxStillBytes {
		return nil, errLarge
	}
	var data bytes.Buffer
	r = io.LimitReader(r, maxStillBytes+1)
	if shape, _, err := image.DecodeConfig(io.TeeReader(r, &data)); err == nil {
		if err := checkStill(shape.Width, shape.Height); err != nil {
			return nil, err
		}
	}
	data.Grow(max(int(size)-data.Len(), 0) + bytes.MinRead)
	if _, err := data.ReadFrom(r); err != nil {
		return nil, err
	}
	if int64(data.Len()) > maxStillBytes {
		return nil, errLarge
	}
	return data.Bytes(), nil
}

func checkStill(width, height int) error {
	if max(width, height) > maxStillSide || int64(width)*int64(height) > maxStillPixels {
		return fmt.Errorf("%d × %d pixels is over the limit of %d megapixels and %d on a side; scale the picture down",
			width, height, maxStillPixels/1_000_000, maxStillSide)
	}
	return nil
}

func (f fitter) decodeStill(data []byte) (*Frame, error) {
	size, format, err := image.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return nil, stillError(err, data)
	}
	if err := checkStill(size.Width, size.Height); err != nil {
		return nil, err
	}
	img, _, err := image.Decode(bytes.NewReader(data))
	if err != nil {
		return nil, stillError(err, data)
	}
	found := readTags(data, tagFormats[format])
	switch format {
	case "webp":
		expandRange(img)
	case "tiff":
		mendFax(img, found)
	}
	// The first frame of a GIF may cover only part of its screen.
	if canvas := image.Rect(0, 0, size.Width, size.Height); img.Bounds() != canvas {
		whole := image.NewRGBA(canvas)
		draw.Draw(whole, img.Bounds(), img, img.Bounds().Min, draw.Src)
		img = whole
	}
	return f.fitImage(img, orientation(found["Orientation"]))
}

// decodeWebP decodes a frame of an animation.
func decodeWebP(r io.Reader) (image.Image, error) {
	img, err := webp.Decode(r)
	expandRange(img)
	return img, err
}

// expandRange mends a lossy WebP. Its codes have BT.601's range, but it is
// decoded into a type that stands for JPEG's full range.
func expandRange(img image.Image) {
	if withAlpha, ok := img.(*image.NYCbCrA); ok {
		img = &withAlpha.YCbCr
	}
	planes, ok := img.(*image.YCbCr)
	if !ok {
		return
	}
	expand := func(codes []byte, from, to, span float64) {
		for i, code := range codes {
			codes[i] = byte(min(max(to+(float64(code)-from)*255/span+0.5, 0), 255))
		}
	}
	expand(planes.Y, 16, 0, 219)
	expand(planes.Cb, 128, 128, 224)
	expand(planes.Cr, 128, 128, 224)
}

func stillError(err error, data []byte) error {
	const jpegInTIFF = 7
	// The decoders have no error type in common, but all use this word.
	switch unsupported := strings.Contains(err.Error(), "unsupported"); {
	case unsupported && readTags(data, imagemeta.TIFF)["Compression"] == jpegInTIFF: // ffmpeg would give black
		return fmt.Errorf("this kind of JPEG in TIFF cannot be read (%w); export it as PNG or JPEG", err)
	case unsupported:
		return fmt.Errorf("%w (%w)", errUnsupported, err)
	default:
		return damaged(err)
	}
}

func damaged(err error) error {
	return fmt.Errorf("the picture is truncated or damaged (%w); copy or export it again", err)
}

// tags holds the EXIF and TIFF tags that matter here; each is 0 where it is
// absent or cannot be read.
type tags map[string]uint16

func readTags(data []byte, format imagemeta.ImageFormat) tags {
	found := tags{}
	_, _ = imagemeta.Decode(imagemeta.Options{
		R: bytes.NewReader(data), ImageFormat: format, Sources: imagemeta.EXIF,
		ShouldHandleTag: func(tag imagemeta.TagInfo) bool {
			wanted := []string{"Orientation", "Compression", "PhotometricInterpretation"}
			return tag.Namespace == "IFD0" && slices.Contains(wanted, tag.Tag)
		},
		HandleTag: func(tag imagemeta.TagInfo) error {
			found[tag.Tag], _ = tag.Value.(uint16)
			return nil
		},
	})
	return found
}

var tagFormats = map[string]imagemeta.ImageFormat{
	"jpeg": imagemeta.JPEG, "tiff": imagemeta.TIFF, "png": imagemeta.PNG, "webp": imagemeta.WebP,
}

// mendFax inverts a fax TIFF in which 0 is black. The decoder reads every fax as if 0 were white.
func mendFax(img image.Image, t tags) {
	const firstFax, lastFax, blackIsZero = 2, 4, 1
	isFax := firstFax <= t["Compression"] && t["Compression"] <= lastFax
	if grey, ok := img.(*image.Gray); ok && isFax && t["PhotometricInterpretation"] == blackIsZero {
		for i := range grey.Pix {
			grey.Pix[i] ^= 0xff
		}
	}
}
