package container

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/pcm"
	"github.com/cvbsgen/cvbsgen/standard"
)

const (
	sigmfData = ".sigmf-data"
	sigmfMeta = ".sigmf-meta"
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
}

type sigmfExtension struct {
	Name     string `json:"name"`
	Version  string `json:"version"`
	Optional bool   `json:"optional"`
}

type sigmfCapture struct {
	SampleStart int64          `json:"core:sample_start"`
	HeaderBytes int            `json:"core:header_bytes,omitempty"`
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
			Datatype: sigmfDatatype(domain, t), Version: "1.2.5", SampleRate: float64(m.headerRate()), Channels: channels,
			Description: description, Recorder: "cvbsgen",
			Extensions: []sigmfExtension{{"cvbsgen", fmt.Sprintf("%d.0.0", m.Version), true}},
			Signal:     &m,
		},
		Captures:    []sigmfCapture{{Frequency: m.Centre()}},
		Annotations: []struct{}{},
	}, "", "  ")
	return append(text, '\n'), err
}

var sigmfDatatypes = regexp.MustCompile(`^([rc])([fiu])(\d\d?)(_le|_be)?$`)

// maxSigMFMeta leaves room for many thousands of annotations.
const maxSigMFMeta = 64 << 20

func (r *Reader) describeSigMF(metaPath string) error {
	file, err := os.Open(metaPath)
	if err != nil {
		return fmt.Errorf("its description %s cannot be read (%w); keep the two files together", metaPath, errors.Unwrap(err))
	}
	defer file.Close() //nolint:errcheck // it is only read
	var doc sigmfDocument
	if err := json.NewDecoder(io.LimitReader(file, maxSigMFMeta)).Decode(&doc); err != nil {
		return fmt.Errorf("%s is not SigMF of up to %d MiB (%w); mend it, or read the samples as raw", metaPath, maxSigMFMeta>>20, err)
	}
	g := doc.Global
	m := sigmfDatatypes.FindStringSubmatch(g.Datatype)
	if m == nil {
		return fmt.Errorf("its datatype is %.20q; give one such as ri16_le or ci8", g.Datatype)
	}
	bits, _ := strconv.Atoi(m[3])
	var ok bool
	if r.Type, ok = pcm.NewType(bits, m[2] == "i", m[2] == "f", m[4] == "_be"); !ok {
		return fmt.Errorf("SigMF has no datatype %q; mend %s", g.Datatype, metaPath)
	}
	r.Format, r.Channels = SigMF, max(g.Channels, 1)
	if r.Complex = m[1] == "c"; r.Complex {
		r.Channels *= 2
	}
	r.Rate, _ = standard.ParseRate(strconv.FormatFloat(g.SampleRate, 'f', 6, 64)) // it is optional
	if len(doc.Captures) > 0 {
		r.Centre = doc.Captures[0].Frequency
		if _, err := io.CopyN(io.Discard, r.data, int64(doc.Captures[0].HeaderBytes)); err != nil {
			return errHeader("it ends within the header that its description gives it")
		}
	}
	return r.adopt(g.Signal)
}
