package ffmpeg

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/video/y4m"
)

// conversion is what ffmpeg does to the frames of a video. Scaling is left to the caller
// but for very large pictures, which ffmpeg brings down faster.
type conversion struct {
	*Video
	has           features
	width, height int // at most
	layout        string
	depth         int
	toneMapped    bool
}

var (
	rgbFormats   = regexp.MustCompile(`rgb|bgr|gbr|pal8|bayer|xyz`)
	alphaFormats = regexp.MustCompile(`^yuva|^ya|argb|rgba|abgr|bgra|gbrap`)
	deepFormats  = regexp.MustCompile(`(le|be)$`)
)

// layouts says how to keep a pixel format's chroma. All others become 4:4:4.
var layouts = map[string]*regexp.Regexp{
	"420": regexp.MustCompile(`^yuvj?420|^nv12|^nv21|^p01|^gray|^$`),
	"422": regexp.MustCompile(`^yuvj?422|^uyvy|^yuyv|^yvyu`),
	"411": regexp.MustCompile(`^yuvj?411`),
}

func newConversion(v *Video, has features) conversion {
	// Twice what a raster can show; but tone mapping is slow, and makes do with less.
	c := conversion{Video: v, has: has, width: 1440, height: 1152, layout: "444", depth: 8}
	for layout, formats := range layouts {
		if formats.MatchString(v.pixelFormat) {
			c.layout = layout
		}
	}
	if deepFormats.MatchString(v.pixelFormat) {
		c.depth = 16
	}
	if isHDR(v.transfer) && has.toneMapping {
		c.toneMapped = true
		c.width, c.height, c.layout, c.depth = 960, 720, "444", 16
	}
	return c
}

func (c conversion) pixelFormatOut() string {
	if c.depth > 8 {
		return "yuv" + c.layout + "p16le"
	}
	return "yuv" + c.layout + "p"
}

// filters returns the chain. showinfo comes first, to describe the frames as they were.
func (c conversion) filters() string {
	chain := []string{"showinfo"}
	if c.has.noChecksums {
		chain[0] += "=checksum=0"
	}
	// With one matrix in and out, Y′CbCr keeps its own and RGB is given BT.601's.
	scale := fmt.Sprintf("scale=w='min(iw,%d)':h='min(ih,%d)':interl=-1:flags=bicubic+accurate_rnd"+
		":out_range=tv:in_color_matrix=bt601:out_color_matrix=bt601", c.width, c.height)
	if c.has.chromaSiting {
		scale += ":in_chroma_loc=center:out_chroma_loc=center" // as older versions assume; see chroma
	}
	format := "format=" + c.pixelFormatOut()
	chain = append(chain, scale)
	if c.toneMapped {
		chain = append(chain, format, c.toneMapping())
	} else if alphaFormats.MatchString(c.pixelFormat) {
		// This lays the picture over black.
		chain = append(chain, strings.Replace(format, "yuv", "yuva", 1), "premultiply=inplace=1")
	}
	return strings.Join(append(chain, format), ",")
}

// peakNits is the brightest light of each kind of HDR, in cd/m².
var peakNits = map[string]float64{"smpte2084": 10_000, "arib-std-b67": 1000}

func isHDR(transfer string) bool { return peakNits[transfer] > 0 }

// toneMapping takes HDR to BT.709's primaries and curve, in BT.601's matrix. Light up to
// half of the reference white of ITU-R BT.2408 is kept, and the rest is rolled off.
func (c conversion) toneMapping() string {
	const referenceWhite = 203 // cd/m²
	matrix, primaries := "bt2020nc", "bt2020"
	if c.matrix == "bt709" {
		matrix = c.matrix
	}
	if slices.Contains([]string{"bt709", "smpte432"}, c.primaries) {
		primaries = c.primaries
	}
	return strings.Join([]string{
		fmt.Sprintf("setparams=colorspace=%s:color_primaries=%s:color_trc=%s", matrix, primaries, c.transfer),
		fmt.Sprintf("zscale=t=linear:npl=%d,format=gbrpf32le,zscale=p=bt709", referenceWhite),
		fmt.Sprintf("tonemap=mobius:param=0.5:desat=0:peak=%.3f", peakNits[c.transfer]/referenceWhite),
		"zscale=t=bt709:m=bt470bg:r=tv",
	}, ",")
}

// warnings returns what the conversion cannot put right.
func (c conversion) warnings() (all []string) {
	if c.needsDolbyReshaping {
		all = append(all, "it is Dolby Vision with no HDR10 picture, so its colours will be wrong; use another version")
	} else if isHDR(c.transfer) && !c.toneMapped {
		all = append(all, "it is HDR and will look flat, as this ffmpeg has no zscale filter to tone-map it; "+
			"install one that was built with libzimg")
	}
	return all
}

// sitings gives the position of chroma among the pixels that share it, from 0 at the left
// or the top to 1 at the right or the bottom.
var sitings = map[string][2]float64{
	"left": {0, 0.5}, "center": {0.5, 0.5},
	"topleft": {0, 0}, "top": {0.5, 0},
	"bottomleft": {0, 1}, "bottom": {0.5, 1},
}

// chroma returns the layout of the output, for a frame that was scaled by two factors.
// The scaler takes chroma for centred, so its true distance from there is scaled too.
func (c conversion) chroma(across, down float64) y4m.Chroma {
	siting, known := sitings[c.siting]
	if !known && c.fullRange { // as players guess: JPEG's siting goes with JPEG's range
		siting = sitings["center"]
	} else if !known {
		siting = sitings["left"]
	}
	layout := y4m.Subsampling(c.layout)
	layout.OffsetX = float64(layout.Across-1) * (0.5 + (siting[0]-0.5)*across)
	layout.OffsetY = float64(layout.Down-1) * (0.5 + (siting[1]-0.5)*down)
	return layout
}
