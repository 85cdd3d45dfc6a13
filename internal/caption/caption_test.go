package caption_test

import (
	"fmt"
	"math/bits"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cvbsgen/cvbsgen/internal/caption"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/internal/textfile"
)

const (
	srt = "1\n00:00:01,000 --> 00:00:02,500\nCafé “noir”\n<i>again</i>\n\n2\n00:00:03,000 --> 00:00:04,000\n42\n"
	scc = "Scenarist_SCC V1.0\n\n00:00:01;00\t9420 9420 94ae 94ae 9470 9470 c845 4c4c 4f80 942f 942f\n\n00:00:04;00\t942c 942c\n"
)

func read(data []byte, origin int64) (track *caption.Track, warnings string, err error) {
	track, err = caption.Read(textfile.Decode("f", data), origin, func(err error) { warnings += err.Error() + "\n" })
	return track, warnings, err
}

// shown returns what a decoder makes of the first minute.
func shown(track *caption.Track) string {
	var out strings.Builder
	w := caption.NewSRTWriter(&out)
	for frame := range int64(1800) {
		w.Write(frame, track.At(frame))
	}
	w.Finish(1800)
	return out.String()
}

func TestFilesAsPeopleSaveThemGiveTheSameTrack(t *testing.T) {
	for clean, others := range map[string][]string{
		srt: {strings.ReplaceAll(srt, ",", "."), strings.ReplaceAll(srt, "i>", "I>"), strings.ReplaceAll(srt, "\n\n", "\n"), strings.ReplaceAll(srt, "é", "e\u0301")},
		scc: {strings.ToUpper(scc), strings.ToLower(scc), strings.ReplaceAll(scc, "\t", "  "), strings.TrimPrefix(scc, "Scenarist_SCC V1.0")},
	} {
		want, warnings, err := read([]byte(clean), 0)
		require.NoError(t, err)
		require.Empty(t, warnings)
		variants := testkit.AsSaved(t, clean)
		for _, other := range others {
			variants[other] = []byte(other)
		}
		for name, data := range variants {
			got, _, err := read(data, 0)
			require.NoError(t, err, name)
			assert.Equal(t, want, got, name)
		}
	}
}

func TestFaultsAreReportedWithTheirLine(t *testing.T) {
	for text, says := range map[string]string{
		"":             "f is empty",
		"Dear diary\n": "f, line 1: \"Dear diary\" begins neither",
		strings.Replace(srt, "03,000", "63,0", 1): "line 7: \"00:00:63,0 --> 00:00:04,000\" cannot be read as times",
		strings.Replace(srt, "04,0", "02,0", 1):   "line 7: the subtitle ends before it begins",
		srt + strings.Repeat("more\n", 15):        "line 7: the subtitle takes 16 rows",
		strings.Replace(scc, "c845", "c84", 1):    "line 3: \"c84\" is not four hexadecimal digits",
		strings.Replace(scc, "04;00", "00;00", 1): "line 5: 00:00:00;00 is earlier",
		strings.Replace(scc, "04;00", "04;30", 1): "line 5: the time code 00:00:04;30 is out of range",
	} {
		_, _, err := read([]byte(text), 0)
		assert.ErrorContains(t, err, says)
	}
}

func TestWhatCannotBeCarriedIsReplacedWithAWarning(t *testing.T) {
	track, warnings, err := read([]byte("1\n00:00:02,002 --> 00:00:03,003\nŁódź 5€ 漢\n"), 0)
	require.NoError(t, err)
	assert.Contains(t, warnings, `f, line 3: captions cannot carry 'Ł'; it is sent as "L"`)
	assert.Equal(t, "1\n00:00:02,002 --> 00:00:03,003\nLódz 5EUR ?\n\n", shown(track))

	_, warnings, err = read([]byte("1\n00:00:00,000 --> 00:00:01,000\nThere is no time to load this\n"), 0)
	require.NoError(t, err)
	assert.Contains(t, warnings, "late")
}

func TestSCCCountsFromTheTimeCodeOfTheSignal(t *testing.T) {
	const hour = 107892
	track, _, err := read([]byte(strings.ReplaceAll(scc, "00:00:", "01:00:")), hour)
	require.NoError(t, err)
	assert.Equal(t, []caption.Pair{caption.Idle, 0x9420, 0x942c}, []caption.Pair{track.At(29), track.At(30), track.At(120)})
}

func TestEverySubtitleIsShownInOrderWithOddParity(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		var file string
		var want []string
		for i, ms := 0, 0; i < 5; i++ {
			from := ms + rapid.IntRange(0, 2000).Draw(t, "gap")
			ms = from + rapid.IntRange(0, 2000).Draw(t, "length")
			want = append(want, fmt.Sprint(i, rapid.StringMatching(`[a-zéñÖ♪]{1,12} [A-Z]{1,12}`).Draw(t, "text")))
			file += fmt.Sprintf("00:00:%06.3f --> 00:00:%06.3f\n%s\n", float64(from)/1000, float64(ms)/1000, want[i])
		}
		track, _, err := read([]byte(file), 0)
		require.NoError(t, err)
		var got []string
		for cue := range strings.SplitSeq(strings.TrimSpace(shown(track)), "\n\n") {
			got = append(got, strings.SplitN(cue, "\n", 3)[2])
		}
		assert.Equal(t, want, got)
		for frame := range int64(900) {
			pair := track.At(frame)
			require.Equal(t, 1, bits.OnesCount8(uint8(pair))&bits.OnesCount8(uint8(pair>>8))&1)
		}
	})
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(srt))
	f.Add([]byte(scc))
	f.Add([]byte("\xff\xfe1\x00\n\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if track, _, err := read(data, 0); err != nil {
			assert.Regexp(t, `^f(, line \d+:| is| holds) `, err.Error())
		} else {
			assert.Regexp(t, `^(1\n|$)`, shown(track))
		}
	})
}
