package tbc

// parameters is what both sidecars say of the whole file.
type parameters struct {
	ActiveEnd        int     `json:"activeVideoEnd"`
	ActiveStart      int     `json:"activeVideoStart"`
	Black            float64 `json:"black16bIre"`
	BurstEnd         int     `json:"colourBurstEnd"`
	BurstStart       int     `json:"colourBurstStart"`
	Height           int     `json:"fieldHeight"`
	Width            int     `json:"fieldWidth"`
	Mapped           bool    `json:"isMapped"`
	SubcarrierLocked bool    `json:"isSubcarrierLocked"`
	Widescreen       bool    `json:"isWidescreen"`
	Fields           int64   `json:"numberOfSequentialFields"`
	Rate             float64 `json:"sampleRate"`
	System           string  `json:"system"`
	White            float64 `json:"white16bIre"`

	// OldPAL is how the tools named the system before 2022.
	OldPAL *bool `json:"isSourcePal,omitempty"`

	blanking float64
}

// record is what they say of one field.
type record struct {
	Dropouts dropouts `json:"dropOuts,omitzero"`
	PhaseID  int      `json:"fieldPhaseID"`
	First    bool     `json:"isFirstField"`
	Burst    float64  `json:"medianBurstIRE"`
	Pad      bool     `json:"pad"`
	Number   int64    `json:"seqNo"` // from 1
	Sync     int      `json:"syncConf"`
	// VITS is empty. ld-process-vits stores its results only in a field that has one.
	VITS struct{} `json:"vitsMetrics"`
}

// dropouts is stretches of stored lines, which count from 1.
type dropouts struct {
	End   []int `json:"endx"`
	Line  []int `json:"fieldLine"`
	Start []int `json:"startx"`
}

// sidecar is written as the fields are, so that nothing has to be kept.
type sidecar interface {
	add(record) error
	finish(parameters) error
}
