package container

import (
	"encoding/json"
	"fmt"

	"github.com/cvbsgen/cvbsgen/internal/pcm"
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
	SampleStart int64 `json:"core:sample_start"`
}

func sigmfDatatype(t pcm.Type) string {
	kind, order := "u", "_le"
	switch {
	case t.Float:
		kind = "f"
	case t.Signed:
		kind = "i"
	}
	if t.Bytes == 1 {
		order = ""
	}
	return fmt.Sprintf("r%s%d%s", kind, t.Bits(), order)
}

func sigmfDescription(t pcm.Type, m Metadata) ([]byte, error) {
	text, err := json.MarshalIndent(sigmfDocument{
		Global: sigmfGlobal{
			Datatype: sigmfDatatype(t), Version: "1.2.5", SampleRate: float64(m.Rate.Hertz()), Channels: len(m.Channels),
			Description: m.Standard + " baseband video", Recorder: "cvbsgen",
			Extensions: []sigmfExtension{{"cvbsgen", fmt.Sprintf("%d.0.0", m.Version), true}},
			Signal:     &m,
		},
		Captures:    []sigmfCapture{{}},
		Annotations: []struct{}{},
	}, "", "  ")
	return append(text, '\n'), err
}
