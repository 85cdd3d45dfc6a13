package timecode_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/internal/vbi/timecode"
	"github.com/cvbsgen/cvbsgen/standard"
)

func TestLabels(t *testing.T) {
	for frame, want := range map[int64]string{
		0: "00:00:00;00", 1799: "00:00:59;29", 1800: "00:01:00;02", 17981: "00:09:59;29", 17982: "00:10:00;00",
		107892: "01:00:00;00", 2589408: "00:00:00;00",
	} {
		assert.Equal(t, want, string(timecode.At(frame, standard.NewRate(30000, 1001)).Append(nil)))
	}
	assert.Equal(t, "12:34:56:12", string(timecode.At(45296*25+12, standard.NewRate(25, 1)).Append(nil)))
}

func TestEveryLabelIsReadBackAsItsFrame(t *testing.T) {
	rate := standard.NewRate(30000, 1001)
	testkit.Property(t, func(t *rapid.T) {
		frame := rapid.Int64Range(0, 2589407).Draw(t, "frame")
		code, err := timecode.Parse(timecode.At(frame, rate).String(), rate)
		assert.NoError(t, err)
		assert.Equal(t, frame, code.Frame(rate))
	})
}

func TestParse(t *testing.T) {
	for rate, labels := range map[standard.Rate]map[string]string{
		standard.NewRate(25, 1): {
			"23:59:59:24": "23:59:59:24", "1:02:03": "01:02:03:00", "00:01:00:00": "00:01:00:00",
			"24:00:00:00": "", "00:60:00:00": "", "00:00:60:00": "", "00:00:00:25": "", "00:00:00;00": "", "noon": "",
		},
		standard.NewRate(30000, 1001): {
			"00:00:00:29": "00:00:00:29", "00:00:00:30": "", "01:00:00": "01:00:00;00", "00:00:01.05": "00:00:01;05",
			"00:01:00;00": "00:01:00;02", "00:10:00;00": "00:10:00;00", "00:01:01;00": "00:01:01;00",
		},
	} {
		for text, want := range labels {
			code, err := timecode.Parse(text, rate)
			if want == "" {
				assert.Error(t, err, text)
			} else if assert.NoError(t, err, text) {
				assert.Equal(t, want, code.String())
			}
		}
	}
}
