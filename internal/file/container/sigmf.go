package container

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/standard"
)

const (
	sigmfData = ".sigmf-data"
	sigmfMeta = ".sigmf-meta"
	sigmfTar  = ".sigmf"
)

// sigmfDocument follows SigMF 1.2.5, with Metadata in a namespace of our own.
type sigmfDocument struct {
	Global      sigmfGlobal    `json:"global"`
	Captures    []sigmfCapture `json:"captures"`
	Annotations []struct{}     `json:"annotations"`
}

type sigmfGlobal struct {
	Datatype    string           `json:"core:datatype"`
	Version     string           `json:"core:version"`
	SampleRate  float64          `json:"core:sample_rate"`
	Channels    int              `json:"core:num_channels"`
	Description string           `json:"core:description"`
	Recorder    string           `json:"core:recorder"`
	Extensions  []sigmfExtension `json:"core:extensions"`
	Signal      *Metadata        `json:"cvbsgen:signal"`

	// Dataset names samples that are in a file of another format, which may end with other bytes.
	Dataset       string `json:"core:dataset,omitempty"`
	TrailingBytes int64  `json:"core:trailing_bytes,omitempty"`
}

type sigmfExtension struct {
	Name     string `json:"name"`
	Version  string `json:"version"`
	Optional bool   `json:"optional"`
}

type sigmfCapture struct {
	SampleStart int64          `json:"core:sample_start"`
	HeaderBytes int64          `json:"core:header_bytes,omitempty"`
	Frequency   standard.Hertz `json:"core:frequency,omitempty"`
}

func sigmfDatatype(domain string, t pcm.Type) string {
	name := domain + strings.Replace(t.String(), "s", "i", 1)
	if t.Bytes > 1 {
		name += "_le"
	}
	return name
}

func sigmfDescription(t pcm.Type, m Metadata) ([]byte, error) {
	domain, channels, description := "r", len(m.Channels), m.Standard+" baseband video"
	if m.Complex() {
		domain, channels, description = "c", 1, m.Standard+" television, modulated"
	}
	text, err := json.MarshalIndent(sigmfDocument{
		Global: sigmfGlobal{
			Datatype: sigmfDatatype(domain, t), Version: "1.2.5",
			SampleRate: float64(m.headerRate()), Channels: channels,
			Description: description, Recorder: "cvbsgen",
			Extensions: []sigmfExtension{{"cvbsgen", fmt.Sprintf("%d.0.0", m.Version), true}},
			Signal:     &m,
		},
		Captures:    []sigmfCapture{{Frequency: m.Centre()}},
		Annotations: []struct{}{},
	}, "", "  ")
	return append(text, '\n'), err
}

// maxSigMFMeta leaves room for many thousands of annotations.
const maxSigMFMeta = 64 << 20

// readSigMF reads a description, which may begin with a byte-order mark.
func readSigMF(text io.Reader, name string) (doc *sigmfDocument, err error) {
	doc = new(sigmfDocument)
	text = transform.NewReader(io.LimitReader(text, maxSigMFMeta), unicode.BOMOverride(transform.Nop))
	if err := json.NewDecoder(text).Decode(doc); err != nil {
		return nil, fmt.Errorf("%s is not SigMF of up to %d MiB (%w); mend it, or read the samples as raw",
			name, maxSigMFMeta>>20, err)
	}
	return doc, nil
}

func readSigMFFile(metaPath string) (*sigmfDocument, error) {
	file, err := os.Open(metaPath)
	if err != nil {
		return nil, fmt.Errorf("its description %s cannot be read (%w); keep the two files together",
			metaPath, errors.Unwrap(err))
	}
	defer file.Close() //nolint:errcheck // it is only read
	return readSigMF(file, metaPath)
}

// samples returns the path of the samples, which lie beside their description.
func (doc *sigmfDocument) samples(metaPath string) string {
	if dir, _ := filepath.Split(metaPath); doc.Global.Dataset != "" {
		return dir + filepath.Base(doc.Global.Dataset)
	}
	return SigMF.Paths(metaPath)[0]
}

// sigmfPaths returns the samples and the description of a recording that is to be read.
func sigmfPaths(path string) []string {
	paths := SigMF.Paths(path)
	if !exists(paths[0]) {
		if doc, err := readSigMFFile(paths[1]); err == nil {
			paths[0] = doc.samples(paths[1])
		}
	}
	return paths
}

func (r *Reader) describeSigMF(metaPath string) error {
	doc, err := readSigMFFile(metaPath)
	if err != nil {
		return err
	}
	return r.adoptSigMF(doc, metaPath)
}

func (r *Reader) adoptSigMF(doc *sigmfDocument, name string) error {
	g := doc.Global
	var ok bool
	// SigMF's own names begin with r or c. Any other would not say which it is.
	r.Type, r.Complex, ok = pcm.ParseType(g.Datatype)
	if !ok || !r.Complex && !strings.HasPrefix(g.Datatype, "r") {
		return fmt.Errorf("its datatype is %.20q; in %s, give one such as ri16_le or ci8", g.Datatype, name)
	}
	r.Format, r.Channels = SigMF, max(g.Channels, 1)
	if r.Complex {
		r.Channels *= 2
	}
	r.Rate, _ = standard.ParseRate(strconv.FormatFloat(g.SampleRate, 'f', 6, 64)) // it is optional
	start, plain := int64(0), r.data == io.Reader(r.file)
	if len(doc.Captures) > 0 {
		r.Centre = doc.Captures[0].Frequency
		skipped, err := io.CopyN(io.Discard, r.data, doc.Captures[0].HeaderBytes)
		if err != nil {
			return errHeader("it ends within the header that its description gives it")
		}
		r.shorten(skipped)
		start = skipped
	}
	if plain {
		r.storedAt(start)
	}
	if g.TrailingBytes > 0 && r.Size >= 0 {
		r.shorten(g.TrailingBytes)
		r.data = io.LimitReader(r.data, r.Size)
	}
	return r.adopt(g.Signal)
}
