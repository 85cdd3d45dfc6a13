package ffmpeg

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/language/display"

	"github.com/cvbsgen/cvbsgen/standard"
)

// Track is a stream of sound, as it begins.
type Track struct{ stream stream }

// Rate returns the sample rate.
func (t Track) Rate() standard.Hertz { return standard.Hertz(seconds(t.stream.SampleRate)) }

// Track returns the track with a number, counted from 1, or in a language; for an
// empty choice, the one that a player would choose. It is nil if there is no sound.
func (info Info) Track(choice string) (*Track, error) {
	if len(info.Tracks) == 0 {
		return nil, nil
	}
	number, _ := strconv.Atoi(choice)
	var matching []stream
	for i, t := range info.Tracks {
		if choice == "" || number == i+1 || speaks(t.stream.Tags.Language, choice) {
			matching = append(matching, t.stream)
		}
	}
	if len(matching) == 0 {
		return nil, fmt.Errorf("it has no sound track %q; choose from %s", choice, info.listTracks())
	}
	return &Track{slices.MinFunc(matching, byPreference)}, nil
}

func (info Info) listTracks() string {
	names := make([]string, len(info.Tracks))
	for i, t := range info.Tracks {
		names[i] = strconv.Itoa(i + 1)
		if tag := t.stream.Tags.Language; tag != "" && tag != "und" {
			names[i] += " (" + tag + ")"
		}
	}
	return strings.Join(names, ", ")
}

// speaks reports whether a track's tag stands for a language, which may be given by any
// of its ISO 639 codes or by its English name: de, deu, ger or German.
func speaks(tag, choice string) bool {
	has, known := languageOf(tag)
	wanted, isCode := languageOf(choice)
	return strings.EqualFold(tag, choice) ||
		known && (isCode && has == wanted || strings.EqualFold(display.English.Languages().Name(has), choice))
}

func languageOf(code string) (base language.Base, known bool) {
	tag, err := language.All.Parse(code)
	base, confidence := tag.Base()
	return base, err == nil && confidence == language.Exact
}

// downmix gives the weight of each loudspeaker's channel in mono. The centre keeps its
// level, as mono does, and the front pair is averaged, as stereo is; so dialogue stays as
// loud when a broadcast goes from one layout to another. As in ITU-R BS.775, surrounds
// are 3 dB below the front pair, and the low-frequency channel is left out.
var downmix = []struct {
	weight   string
	channels string
}{
	{"1", "FC"},
	{"0.5", "FL FR FLC FRC WL WR DL DR BC"},
	{"0.354", "BL BR SL SR SDL SDR TC TFL TFC TFR TBL TBC TBR"},
}

// labelled reports whether it is known which loudspeaker each channel is for. Where the
// file does not say, ffmpeg's guess can be trusted for mono, stereo, 5.1 and 7.1.
func (t Track) labelled() bool {
	layout, channels := t.stream.Layout, t.stream.Channels
	if layout == "" || layout == "unknown" || strings.HasSuffix(layout, " channels") {
		return slices.Contains([]int{1, 2, 6, 8}, channels)
	}
	return layout == "mono" || channels > 1 && !strings.Contains(layout, "ambisonic")
}

// mix returns the filter that makes one channel of the track. It passes over the names
// of channels that a frame does not have, and so follows a change of layout.
func (t Track) mix() string {
	var terms []string
	if !t.labelled() {
		for i := range t.stream.Channels {
			terms = append(terms, "c"+strconv.Itoa(i))
		}
		return "pan=mono|c0<" + strings.Join(terms, "+") // "<" makes it the mean
	}
	for _, group := range downmix {
		for channel := range strings.FieldsSeq(group.channels) {
			terms = append(terms, group.weight+"*"+channel)
		}
	}
	return "pan=mono|c0=" + strings.Join(terms, "+")
}
