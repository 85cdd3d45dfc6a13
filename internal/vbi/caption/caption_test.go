package caption_test

import (
	"fmt"
	"math/bits"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cvbsgen/cvbsgen/internal/file/textfile"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/internal/vbi/caption"
)

const (
	srt = "1\n00:00:01,000 --> 00:00:02,500\nCafé “noir”\n<i>again</i>\n\n2\n00:00:03,000 --> 00:00:04,000\n42\n"
	scc = "Scenarist_SCC V1.0\n\n00:00:01;00\t9420 9420 94ae 94ae 9470 9470 c845 4c4c 4f80 942f 942f\n\n" +
		"00:00:04;00\t942c 942c\n"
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
		srt: {
			strings.ReplaceAll(srt, ",", "."), strings.ReplaceAll(srt, "i>", "I>"),
			strings.ReplaceAll(srt, "\n\n", "\n"), strings.ReplaceAll(srt, "é", "e\u0301"),
		},
		scc: {
			strings.ToUpper(scc), strings.ToLower(scc), strings.ReplaceAll(scc, "\t", "  "),
			strings.TrimPrefix(scc, "Scenarist_SCC V1.0"),
		},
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

func TestAFileOfWhichNothingCanBeSentIsRefused(t *testing.T) {
	for text, says := range map[string]string{
		" \n":                                        "f is empty",
		"Dear diary\n":                               "f, line 1: \"Dear diary\" comes before any times",
		"1\n00:00:01,000 --> soon\nHello\n":          "f, line 2: \"00:00:01,000 --> soon\" is not times",
		"WEBVTT\n\nNOTE nothing\n":                   "f holds no captions",
		"00:01,000 --> 00:02,000\n<i></i>":           "f holds no captions",
		"[Events]\nDialogue: 0,now,later\n":          "f, line 2",
		"Scenarist_SCC V1.0\n\n00:00:01;00\tHello\n": "f, line 3: \"Hello\" is not four",
		"00:01,000 --> 00:02,000\n" + strings.Repeat("Привет ", 9): "in a script that captions cannot carry",
	} {
		_, warnings, err := read([]byte(text), 0)
		assert.ErrorContains(t, err, says)
		assert.Empty(t, warnings)
	}
}

// brief returns what is shown as lines like "1.0-2.5 first row|second row", with the warnings.
func brief(t *testing.T, text string) (cues []string, warnings string) {
	track, warnings, err := read([]byte(text), 0)
	require.NoError(t, err, text)
	for cue := range strings.SplitSeq(strings.TrimSpace(shown(track)), "\n\n") {
		var n, minute int
		var from, to float64
		lines := strings.Split(cue, "\n")
		times := strings.ReplaceAll(lines[1], ",", ".")
		_, err := fmt.Sscanf(times, "%d:%d:%f --> %d:%d:%f", &n, &n, &from, &n, &minute, &to)
		require.NoError(t, err)
		cues = append(cues, fmt.Sprintf("%.1f-%.1f %s", from, to+60*float64(minute), strings.Join(lines[2:], "|")))
	}
	return cues, warnings
}

func TestOneFlawLeavesTheRest(t *testing.T) {
	const first, second = "1.0-2.5 Café “noir”|again", "3.0-4.0 42"
	const erase = "00:00:04;00\t942c 942c\n"
	for _, c := range []struct {
		file, says string
		want       []string
	}{
		{strings.Replace(srt, "02,5", "00,5", 1), "line 2: the subtitle ends before it begins",
			[]string{"1.0-3.0 Café “noir”|again", second}},
		{strings.Replace(srt, "04,0", "02,0", 1), "line 7: the subtitle ends before", []string{first, "3.0-6.0 42"}},
		{strings.Replace(srt, "03,000", "63,0", 1), `line 7: "00:00:63,0 --> 00:00:04,000" is not`, []string{first}},
		{strings.Replace(srt, "00:00:01", "-0:00:01", 1), "line 2", []string{second}},
		{"My film\nby me\n" + srt, `line 1: "My film" comes before any times; it is left out (2 like this)`,
			[]string{first, second}},
		{"00:09,000 --> 00:10,000\n" + strings.Repeat("x\n", 16), "line 1: the subtitle takes 16 rows",
			[]string{"9.0-10.0 x" + strings.Repeat("|x", 14)}},
		{strings.Replace(ssa, "Comment:", "Dialog:", 1), "line 14", []string{first, second}},
		{ssa + "Dialogue: 0,-1:58:00.0,0:00:09.00,Sign,x", "line 16", []string{first, second}},
		{strings.Replace(scc, "c845", "c84", 1), `line 3: "c84" is not four`, []string{"1.3-4.0 LLO"}},
		{scc + "00:00:05;30\t942f\nthe end\n", "line 6: the time code 00:00:05;30 is out", []string{"1.3-4.0 HELLO"}},
		{erase + strings.TrimSuffix(scc, erase), "line 4: 00:00:01;00 is earlier", []string{"1.3-4.0 HELLO"}},
		{"00:00:01;05 942c 942c\n" + scc, "it is sent straight after", []string{"1.5-4.0 HELLO"}},
	} {
		got, warnings := brief(t, c.file)
		assert.Equal(t, c.want, got, c.says)
		assert.Contains(t, warnings, c.says)
		assert.Equal(t, 1, strings.Count(warnings, "\n"), warnings)
	}
}

func TestMarkupIsNotSentAsText(t *testing.T) {
	for text, want := range map[string]string{
		`a&nbsp;b&amp;nbsp;c\hd`:                     "a b c d",
		`a<br>b<BR/>c\Nd`:                            "a|b|c|d",
		`a<br />b\nc`:                                "a|b|c",
		`caf&eacute; &#233;&#xE9; it&#39;s it’s`:     "café éé it's it's",
		`&lt;i&gt; R&D; a < b &copy`:                 "<i> R&D; a < b &copy",
		`<sighs> {sic} C:\new\home`:                  `<sighs> {sic} C:\new\home`,
		`<font color="red"><b>a</b></font>{\b1}b`:    "ab",
		`<c.red>a</c> <v Ann>b<00:00:03.500> {y:b}c`: "a b c",
		"soft\u00adly \u0093so\u0094\x01":            "softly “so”",
	} {
		got, warnings := brief(t, "00:00:03,000 --> 00:00:04,000\n"+text)
		assert.Equal(t, []string{"3.0-4.0 " + want}, got)
		assert.Empty(t, warnings)
	}
}

const (
	vtt = "WEBVTT - a film\nKind: captions\n\nSTYLE\n::cue { color: red }\n\nopening\n" +
		"00:01.000 --> 00:02.500 line:-1 align:start\n<v.loud Ann>Caf&eacute; <x>“noir”</x></v>\n<i.x>again</i>\n\n" +
		"NOTE a comment\nof two lines\n\nthe end\n00:00:03.000 --> 00:00:04.000 line:10%\n<ruby>42<rt>x</rt></ruby>\n"
	ssa = "[Script Info]\nTitle: a film\n\n[V4+ Styles]\nFormat: Name, Italic, Alignment\nStyle: Sign,0,8\n" +
		"Style: Aside,-1,2\n\n[Events]\nFormat: Layer, Start, End, Style, Text\n" +
		"Dialogue: 0,0:00:03.00,0:00:04.00,Sign,{\\pos(1,2)}42{a comment}\n" +
		"Dialogue: 1,0:00:03.00,0:00:04.00,Sign,{\\blur2}42\n" +
		"Dialogue: 0,0:00:03.00,0:00:04.00,Sign,{\\p1}m 0 0 l 9 9{\\p0}\n" +
		"Comment: 0,0:00:05.00,0:00:06.00,Sign,not shown\n" +
		"Dialogue: 0,0:00:01.00,0:00:02.50,Aside,{\\i0}Café “noir”\\N{\\b1\\i1}again\n"
)

func TestWebVTTAndSSAGiveTheSameTrackAsSRT(t *testing.T) {
	want, _, err := read([]byte(strings.Replace(srt, "42", `{\an8}42`, 1)), 0)
	require.NoError(t, err)
	older := strings.NewReplacer("V4+", "V4", "Sign,0,8", "Sign,0,6",
		"{\\b1\\i1}", "", "{\\i0}Café “noir”", "{\\i0}Café “noir”<i>")
	for _, file := range []string{vtt, strings.Replace(vtt, "10%", "0", 1), ssa, older.Replace(ssa)} {
		for name, data := range testkit.AsSaved(t, file) {
			if strings.Contains(name, "blank lines") && strings.HasPrefix(file, "WEBVTT") {
				continue // they are its syntax
			}
			got, _, err := read(data, 0)
			require.NoError(t, err, name)
			require.Equal(t, want, got, "%s\n%s\n%s", name, file, shown(got))
		}
	}
}

func TestTextThatLooksLikeSyntaxIsKept(t *testing.T) {
	for _, heading := range []string{"", "WEBVTT\n\n"} {
		got, _ := brief(t, heading+"00:02.000 --> 00:03.000\n[Events]\n1984\n\n00:04.000 --> 00:05.000\nNOTE this\n")
		assert.Equal(t, []string{"2.0-3.0 [Events]|1984", "4.0-5.0 NOTE this"}, got)
	}
}

func TestSubtitlesThatOverlapAreShownTogether(t *testing.T) {
	for file, want := range map[string][]string{
		"00:02 --> 00:09\nA\n00:04 --> 00:06\nB":        {"2.0-4.0 A", "4.0-6.0 A|B", "6.0-9.0 A"},
		"00:02 --> 00:04\nA\n00:02 --> 00:04\n{\\an8}B": {"2.0-4.0 B|A"},
		"00:02 --> 00:04.3\nA\n00:04 --> 00:06\nB":      {"2.0-4.0 A", "4.0-6.0 B"},

		"00:02 --> 00:04\nA\nB\n00:04 --> 00:04.01\nB\n00:04.01 --> 00:06\nB\nC": {"2.0-4.0 A|B", "4.0-6.0 B|C"},
	} {
		got, warnings := brief(t, file)
		assert.Equal(t, want, got)
		assert.Empty(t, warnings)
	}
}

func TestTooMuchTextDoesNotDelayWhatFollows(t *testing.T) {
	var file string
	for i := range 200 {
		file += fmt.Sprintf("00:%04.1f --> 00:%04.1f\nThis is subtitle number %d\n", float64(i)/10, float64(i+1)/10, i)
	}
	got, warnings := brief(t, file+"00:27 --> 00:28\nlast")
	assert.Equal(t, "27.0-28.0 last", got[len(got)-1])
	assert.Contains(t, warnings, "left out to catch up")
	assert.Equal(t, 2, strings.Count(warnings, "\n"), warnings)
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
	got := []caption.Pair{track.At(29), track.At(30), track.At(120)}
	assert.Equal(t, []caption.Pair{caption.Idle, 0x9420, 0x942c}, got)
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
	f.Add([]byte(vtt))
	f.Add([]byte(ssa))
	f.Add([]byte("\xff\xfe1\x00\n\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if track, _, err := read(data, 0); err != nil {
			assert.Regexp(t, `^f(, line \d+:| is| holds) `, err.Error())
		} else {
			assert.Regexp(t, `^(1\n|$)`, shown(track))
		}
	})
}
