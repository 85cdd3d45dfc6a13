// Package container reads and writes the files that hold a signal.
package container

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/file/tbc"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Format is a kind of file.
type Format struct {
	Name       string
	extensions []string
	// lacks lists the sample types that the format cannot hold.
	lacks []pcm.Type
	// usual and levels are its defaults, where they are not everyone's.
	usual  pcm.Type
	levels pcm.Levels
	layout *layout // nil for a format that has a writer of its own
}

// Extension returns the usual end of a name.
func (f *Format) Extension() string { return f.extensions[0] }

// The formats.
var (
	WAV   = &Format{Name: "wav", extensions: []string{".wav", ".wave", ".rf64", ""}, lacks: []pcm.Type{pcm.S8, pcm.U16}}
	Raw   = &Format{Name: "raw", extensions: []string{".raw", ".bin", ".iq"}}
	SigMF = &Format{Name: "sigmf", extensions: []string{sigmfData, sigmfMeta, sigmfTar}, lacks: []pcm.Type{pcm.S24}}
	FLAC  = &Format{Name: "flac", extensions: []string{".flac"}, lacks: []pcm.Type{pcm.S32, pcm.F32}}
	TBC   = &Format{
		Name: "tbc", extensions: []string{tbc.Extension}, lacks: allBut(pcm.U16), usual: pcm.U16, levels: pcm.Digital,
	}
	Hex = &Format{Name: "hex", extensions: []string{".hex", ".mem"}, lacks: []pcm.Type{pcm.F32}, layout: hexLayout}
	COE = &Format{Name: "coe", extensions: []string{".coe"}, lacks: []pcm.Type{pcm.F32}, layout: coeLayout}
	MIF = &Format{Name: "mif", extensions: []string{".mif"}, lacks: []pcm.Type{pcm.F32}, layout: mifLayout}
	CSV = &Format{Name: "csv", extensions: []string{".csv"}, usual: pcm.F32, layout: csvLayout}
	NPY = &Format{
		Name: "npy", extensions: []string{".npy"}, lacks: []pcm.Type{pcm.S24}, usual: pcm.F32, layout: npyLayout,
	}
	ARB = &Format{
		Name: "arb", extensions: []string{".arb"}, lacks: allBut(pcm.S16), levels: pcm.Full, layout: arbLayout,
	}
)

func allBut(t pcm.Type) []pcm.Type {
	return slices.DeleteFunc(slices.Clone(pcm.Types), func(other pcm.Type) bool { return other == t })
}

// ForMemory reports whether the format is loaded whole into something that may play it again and again.
func (f *Format) ForMemory() bool { return f == COE || f == MIF || f == ARB || f == CSV }

// The formats that can only be read.
var (
	sigmfArchive = &Format{Name: "sigmf", extensions: []string{".tar", ".tgz", ".zip", ".gz", ".xz", ".bz2"}}
	sdrangel     = &Format{Name: "sdriq", extensions: []string{".sdriq"}}
)

// Formats lists the formats that can be written.
var Formats = []*Format{WAV, Raw, SigMF, FLAC, TBC, Hex, COE, MIF, CSV, NPY, ARB}

func (f *Format) String() string { return f.Name }

// FormatOf returns the format that a path's extension stands for, or nil.
// It may be one that is not among [Formats].
func FormatOf(path string) *Format {
	if _, _, ok := TypeOf(path); ok {
		return Raw
	}
	for _, f := range append([]*Format{sigmfArchive, sdrangel}, Formats...) {
		if f.hasExtension(path) {
			return f
		}
	}
	return nil
}

func (f *Format) hasExtension(path string) bool { return outfile.HasExtension(path, f.extensions...) }

// Paths returns the files that make up an output, the sample file first. The
// last of TBC's is there only for separate chroma.
func (f *Format) Paths(path string) []string {
	if f == TBC {
		samples, json, db, chroma := tbc.Paths(path)
		return []string{samples, json, db, chroma}
	}
	if f != SigMF {
		return []string{path}
	}
	if f.hasExtension(path) {
		path = strings.TrimSuffix(path, filepath.Ext(path))
	}
	return []string{path + sigmfData, path + sigmfMeta}
}

func (f *Format) article() string {
	if f == ARB || f == NPY {
		return "an"
	}
	return "a"
}

// Check reports a sample type that the format cannot hold.
func (f *Format) Check(t pcm.Type) error {
	if t.Width = 0; !slices.Contains(f.lacks, t) {
		return nil
	}
	var held []string
	for _, t := range pcm.Types {
		if !slices.Contains(f.lacks, t) {
			held = append(held, t.String())
		}
	}
	return fmt.Errorf("%s %s file cannot hold %s samples, only %s", f.article(), f.Name, t, strings.Join(held, ", "))
}

// metadataVersion changes only when an older reader would misread the
// metadata. Fields may be added without changing it.
const metadataVersion = 1

// Metadata is what a file says of its signal, beyond its format's own header.
type Metadata struct {
	Version    int           `json:"version"`
	Standard   string        `json:"standard"`
	Rate       standard.Rate `json:"rate"`
	Levels     pcm.Levels    `json:"levels"`
	StartFrame int64         `json:"start_frame"`
	Channels   []Channel     `json:"channels"`
	// Bits is set if the codes lie at the bottom of their samples.
	Bits int `json:"bits,omitempty"`
	// RF is set if the channels are I and Q.
	RF *RF `json:"rf,omitempty"`
	// SlowRate is the rate in the format's own header when the samples, which
	// are at Rate, are to be played in slow motion.
	SlowRate standard.Rate `json:"slow_rate,omitzero"`
}

// RF describes a modulated signal.
type RF struct {
	System string `json:"system"`
	// Offset is the vision carrier's distance from the centre frequency.
	Offset standard.Hertz `json:"offset"`
	// Frequency is the vision carrier's frequency, or 0 if none was chosen.
	Frequency standard.Hertz `json:"frequency,omitempty"`
}

// The names of channels. The scale of I and Q is in codes per unit of carrier
// amplitude, and the scale of Sound, which may follow Composite, in codes per full scale.
const (
	Composite = "composite"
	Luma      = "luma"
	Chroma    = "chroma"
	Sound     = "sound"
	I         = "i"
	Q         = "q"
)

// Complex reports whether the channels are I and Q.
func (m Metadata) Complex() bool {
	return len(m.Channels) == 2 && m.Channels[0].Name == I && m.Channels[1].Name == Q
}

// Centre returns the frequency at the middle of I/Q, or 0 if it is not known.
func (m Metadata) Centre() standard.Hertz {
	if m.RF == nil || m.RF.Frequency == 0 {
		return 0
	}
	return m.RF.Frequency - m.RF.Offset
}

// headerRate returns the rate for the format's own header.
func (m Metadata) headerRate() standard.Hertz { return cmp.Or(m.SlowRate, m.Rate).Hertz() }

// Channel describes one channel of a file.
type Channel struct {
	Name string `json:"name"`
	pcm.Scale
}

// Describe returns the metadata of a composite signal, or of luma and chroma
// if there are two channels.
func Describe(std standard.Standard, rate standard.Rate, t pcm.Type, l pcm.Levels, channels int) Metadata {
	scale := l.Scale(t, std)
	m := Metadata{
		Version: metadataVersion, Standard: std.Name, Rate: rate, Levels: l, Bits: t.Width,
		Channels: []Channel{{Composite, scale}},
	}
	if channels == 2 {
		m.Channels = []Channel{{Luma, scale}, {Chroma, scale.Centred(t)}}
	}
	return m
}

// DescribeSound returns the metadata of sound alone.
func DescribeSound(rate standard.Rate, t pcm.Type) Metadata {
	channels := []Channel{{Sound, t.FullScale()}}
	return Metadata{Version: metadataVersion, Rate: rate, Levels: pcm.Volts, Channels: channels}
}

// Scales returns the scale of each channel.
func (m Metadata) Scales() []pcm.Scale {
	scales := make([]pcm.Scale, len(m.Channels))
	for i, c := range m.Channels {
		scales[i] = c.Scale
	}
	return scales
}
