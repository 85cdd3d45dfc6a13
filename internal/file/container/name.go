package container

import (
	"math"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Naming is what the name of a file says of its samples. What it does not say is zero.
type Naming struct {
	Type pcm.Type
	Rate standard.Rate
	// Complex is true if they are pairs of I and Q, about the frequency Centre.
	Complex bool
	Centre  standard.Hertz
}

// String returns words such as "I/Q in s8 at 16 MHz".
func (n Naming) String() string {
	typed, what := n.Type != pcm.Type{}, "samples"
	switch {
	case n.Complex && typed:
		what = "I/Q in " + n.Type.String()
	case n.Complex:
		what = "I/Q"
	case typed:
		what = n.Type.String() + " samples"
	}
	if !n.Rate.IsZero() {
		what += " at " + n.Rate.Hertz().String()
	}
	return what
}

// typeExtensions holds the extensions that are not the name of a type: from GNU Radio,
// cxadc, the PortaPack, and Universal Radio Hacker, which counts I and Q together.
var typeExtensions = map[string]string{
	"cfile": "cf32", "r8": "u8", "r16": "u16", "c8": "cs8", "c16": "cs16",
	"complex16s": "cs8", "complex16u": "cu8", "complex32s": "cs16", "complex32u": "cu16",
}

// TypeOf returns the sample type that a path's extension stands for, as .cs8 does.
func TypeOf(path string) (t pcm.Type, isIQ, ok bool) {
	extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	if name, ok := typeExtensions[extension]; ok {
		extension = name
	}
	return pcm.ParseType(extension)
}

// recorders holds the names that programs give to I/Q, in lower case.
var recorders = []struct {
	name       *regexp.Regexp
	sampleType pcm.Type
}{
	// gqrx_20230806_151838_428000000_200000_fc.raw
	{regexp.MustCompile(`gqrx_\d{8}_\d{6}_(?P<centre>\d+)_(?P<rate>\d+)_fc`), pcm.F32},
	// SatDump: 2023-08-05_08-02-00_16000000SPS_2274000000Hz.s16
	{name: regexp.MustCompile(`_(?P<rate>\d+)sps_(?P<centre>\d+hz)`)},
	// rtl_433: g001_433.92M_250k.cu8
	{name: regexp.MustCompile(`_(?P<centre>[\d.]+m)_(?P<rate>\d+k)\.c[usf]\d+$`)},
	// SDRSharp_20170821_180000Z_7086000Hz_IQ.wav and HDSDR_20170821_180000Z_7086kHz_RF.wav
	{name: regexp.MustCompile(`_(?P<centre>\d+k?hz)_(?:iq|rf)[._]`)},
	// SDRuno_20200907_184033Z_88110kHz.wav
	{name: regexp.MustCompile(`sdruno_.*_(?P<centre>\d+k?hz)`)},
	// SDR++: baseband_100000000Hz_12-00-00_01-01-2024.wav
	{name: regexp.MustCompile(`baseband_(?P<centre>\d+hz)_`)},
}

var (
	// A bare 5MHz is left alone, since it may be a carrier or what the picture shows.
	rateInName = regexp.MustCompile(`(?:^|[^\d.,]|\D[.,])(\d+(?:[.,]\d+)?)[ _-]?([kmg]?)sps(?:[^a-z]|$)`)
	// CX_Card_28msps_8-bit.raw. Ten bits are scaled to sixteen.
	cxadcBits = regexp.MustCompile(`(?:^|[^a-z])cx(?:adc)?[^a-z](?:.*\D)?(8|10|16)[ _-]?bit`)
)

// ReadName returns what the last element of a path says.
func ReadName(path string) (n Naming) {
	name := strings.ToLower(filepath.Base(path))
	for _, recorder := range recorders {
		if m := recorder.name.FindStringSubmatch(name); m != nil {
			centre, _ := standard.ParseRate(m[recorder.name.SubexpIndex("centre")]) // 0 Hz says nothing
			n = Naming{Type: recorder.sampleType, Complex: true, Centre: centre.Hertz()}
			if i := recorder.name.SubexpIndex("rate"); i >= 0 {
				n.Rate, _ = standard.ParseRate(m[i])
			}
			break
		}
	}
	if t, isIQ, ok := TypeOf(name); ok {
		n.Type, n.Complex = t, n.Complex || isIQ
	} else if m := cxadcBits.FindStringSubmatch(name); m != nil && m[1] == "8" {
		n.Type = pcm.U8
	} else if m != nil {
		n.Type = pcm.U16
	}
	if m := rateInName.FindStringSubmatch(name); m != nil && n.Rate.IsZero() {
		number := strings.Replace(m[1], ",", ".", 1)
		n.Rate, _ = standard.ParseRate(number + m[2])
		if m[2] == "m" && !n.Complex {
			n.Rate = meantRate(n, number)
		}
	}
	return n
}

// meantRate returns the multiple of a subcarrier that so many megahertz are short
// for, as 28.6 is, or else the rate as it was written.
func meantRate(n Naming, megahertz string) standard.Rate {
	_, decimals, _ := strings.Cut(megahertz, ".")
	unsigned := n.Type == pcm.U8 || n.Type == pcm.U16
	fromCxadc := unsigned && megahertz == "28" || n.Type == pcm.U16 && megahertz == "14"
	if strings.Trim(decimals, "0") == "" && !fromCxadc {
		return n.Rate
	}
	lastDigit := standard.Megahertz * standard.Hertz(math.Pow10(-len(decimals)))
	for _, std := range standard.All() {
		if std.QAM != nil {
			continue // those without colour of their own stand for the two common subcarriers
		}
		for _, multiple := range []int64{4, 5, 8, 10} {
			rate := std.Fsc.Times(multiple, 1)
			if dropped := rate.Hertz() - n.Rate.Hertz(); -lastDigit/2 <= dropped && dropped < lastDigit {
				return rate
			}
		}
	}
	return n.Rate
}

// describeByName adds what the name of another program's file says and its header does not.
func (r *Reader) describeByName(path string) {
	n := ReadName(path)
	switch {
	case r.Format == Raw:
		r.Type, r.Rate, r.Complex, r.Centre, r.named = n.Type, n.Rate, n.Complex, n.Centre, n
		if n.Complex {
			r.Channels = 2
		}
	case r.Instrument != nil && r.Rate.IsZero():
		r.Rate, r.named.Rate = n.Rate, n.Rate
	case n.Complex && !r.Complex && r.Format != SigMF && r.mayBeIQ():
		r.Complex, r.Centre, r.named = true, n.Centre, Naming{Complex: true}
	}
}

// mayBeIQ tells a recorder's I/Q from the sound that it has demodulated.
func (r *Reader) mayBeIQ() bool {
	return r.Metadata == nil && r.Channels == 2 && r.Rate.Hertz() >= standard.Megahertz
}
