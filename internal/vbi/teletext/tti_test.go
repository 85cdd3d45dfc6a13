package teletext

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/file/textfile"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

const page = "DE,a page\nPN,1A001\nSC,0001\nPS,8000\nCT,8,T\nOL,1,\x1bARed, £5\nOL,2,text\nFL,101,102,103,104,8ff,100\n"

func parse(t *testing.T, text string) (pages []subpage, warnings []string) {
	f := textfile.Decode("P123.tti", []byte(text))
	pages, err := parseTTI(f)
	require.NoError(t, err, text)
	f.Flaws.Tell(func(err error) { warnings = append(warnings, err.Error()) })
	return pages, warnings
}

// packetsOf returns the forty bytes of each packet of a row.
func packetsOf(p subpage, row int) (all []string) {
	for _, packet := range p.rows {
		if packet.row() == row {
			all = append(all, string(packet[2:]))
		}
	}
	return all
}

// textOf returns the codes of the rows without their parity, joined by |.
func textOf(p subpage) string {
	var rows []string
	for row := 1; row <= lastTextRow; row++ {
		for _, packet := range packetsOf(p, row) {
			codes := []byte(packet)
			for i := range codes {
				codes[i] &= 0x7F
			}
			rows = append(rows, strings.TrimRight(string(codes), " "))
		}
	}
	return strings.Join(rows, "|")
}

func TestFilesAsPeopleSaveThemGiveTheSamePages(t *testing.T) {
	want, warnings := parse(t, page)
	require.Empty(t, warnings)
	require.Equal(t, "\xc7\x15\x01R\xe5d, #\xb5 ", string(want[0].rows[1][:11]))

	variants := testkit.AsSaved(t, page)
	variants["lower case"] = []byte(strings.NewReplacer("PN,1A", "pn,1a", "OL", "ol", ",T", ",t").Replace(page))
	variants["control codes as bytes"] = []byte(strings.NewReplacer("\x1bA", "\x81", "£", "#").Replace(page))
	for name, data := range variants {
		got, _ := parse(t, string(data))
		assert.Equal(t, want, got, name)
	}
}

func TestAFileWithoutAPageIsRefused(t *testing.T) {
	for text, says := range map[string]string{"DE,nothing\n": "f has no page;", "OL,1,x\n": "f has no page number"} {
		_, err := parseTTI(textfile.Decode("f", []byte(text)))
		assert.ErrorContains(t, err, says)
	}
}

func TestOneFlawLeavesTheRest(t *testing.T) {
	const start = "PN,10000\nOL,1,a\n"
	forty := strings.Repeat("x", 40)
	for _, c := range []struct{ file, says, want string }{
		{start + "OL,0," + forty + "y\nOL,2," + forty + "  \n\x1a\n", "", "100.0 a|" + forty},
		{start + "OL,2," + forty + "y", "line 3: the row has 41 characters", "100.0 a|" + forty},
		{start + "hello\nOL,2,b", `line 3: "hello" is not TTI`, "100.0 a|b"},
		{start + "OL,31,b\nOL,x,c", `no row "31"`, "100.0 a"},
		{start + "PS,XXX0\nSC,\nCT,soon", `"PS,XXX0" cannot be read; it is left out (3 like this)`, "100.0 a"},
		{start + "FL,900,x,0", `no page "900" to link to`, "100.0 a"},
		{
			start + "PN,90000\nOL,1,b\nPN,1FF00\nPN,20000\nOL,2,c",
			`line 3: there is no page "90000"`, "100.0 a, 200.0 c",
		},
		{start + "PS,8000OL,2,b", "a line break is missing", "100.0 a|b"},
		{start + "SC,0080", "no subcode 0080", "100.100 a"},
		{start + "SC,4000", "no subcode 4000", "100.0 a"},
		{start + "SC,80\nPN,10000\nSC,0100\nOL,1,b", "no subcode 0080", "100.101 a, 100.100 b"},
		{"OL,1,a\nPN,10000\nOL,2,b", "", "100.0 a|b"},
		{"OL,1,a", "the page number 123 is taken from the file's name", "123.0 a"},
	} {
		pages, warnings := parse(t, c.file)
		var got []string
		for _, p := range pages {
			got = append(got, fmt.Sprintf("%X.%X %s", uint32(p.number), p.subcode, textOf(p)))
		}
		assert.Equal(t, c.want, strings.Join(got, ", "), c.file)
		if c.says == "" {
			assert.Empty(t, warnings)
		} else if assert.Len(t, warnings, 1, c.file) {
			assert.Contains(t, warnings[0], c.says)
		}
	}
}

func TestTextIsToldFromControlCodes(t *testing.T) {
	for name, c := range map[string]struct {
		row, want string
		warned    bool
	}{
		"UTF-8":                     {"It’s 5 – ok…", "It's 5 - ok...", true},
		"UTF-8, with no clue":       {"…", "...", true},
		"UTF-8, with a dagger":      {"†Note", "+Note", true},
		"UTF-8 and ESC":             {"\x1bC‚a‘ †b ‡c", "\x03'a' +b ?c", true},
		"UTF-8 and its own codes":   {"\u0083“Hi”\u0092", "\x03\"Hi\"\x12", true},
		"UTF-8 among bytes":         {"\x83It’s\x92\x7f", "\x03It's\x12\x7f", true},
		"Windows-1252":              {"It\x92s 5 \x96 ok\x85", "It's 5 - ok...", true},
		"Windows-1252 quotation":    {"\x93Hello\x94", `"Hello"`, true},
		"Windows-1252 and ESC":      {"\x1bCwait \x85", "\x03wait ...", true},
		"Windows-1252 among bytes":  {"\x8d\x83It\x92s here\x85x", "\x0d\x03It's here\x05x", true},
		"bytes":                     {"\x81Red\x82Green\x85Pink\x97\x7fs", "\x01Red\x02Green\x05Pink\x17\x7fs", false},
		"bytes, with no clue":       {"\x85Pink", "\x05Pink", false},
		"bytes among mosaics":       {"\x91\x9dpp\x92s pp", "\x11\x1dpp\x12s pp", false},
		"bytes and ESC":             {"\x1bAa\x83b", "\x01a\x03b", false},
		"mosaics with the top bit":  {"\x97\xff\xe0\xb5\xa3", "\x17\x7f`5#", false},
		"bytes saved again as text": {"†News‚now”\u009d", "\x06News\x02now\x14\x1d", true},
	} {
		pages, warnings := parse(t, "PN,10000\nOL,1,"+c.row)
		assert.Equal(t, c.want, textOf(pages[0]), name)
		assert.Equal(t, c.warned, warnings != nil, name)
	}
}

// A decoder of Level 1 has only the header's bits and the rows.
func TestTheSetThatLacksLeastIsChosen(t *testing.T) {
	for _, c := range []struct {
		lines, want string
		option      status
	}{
		{"OL,1,[#5]", "[#5]", 0},
		{"OL,1,café", "caf#", 0x080},
		{"OL,1,Grüße\x1bW{#@", "Gr}~e\x17{#?", 0x200}, // mosaics stay, but @ is a letter among them
		{"OL,1,café #5", "caf@ #5", 0x300},
		{"OL,1,café ½ a@b", "cafe \\ a@b", 0},
		{"PS,8100\nOL,1,ü ñ", "~ n", 0x100},
		{"OL,1,Łódź", "L^dz", 0x280},
	} {
		pages, _ := parse(t, "PN,10000\n"+c.lines)
		assert.Equal(t, c.want, textOf(pages[0]), c.lines)
		assert.Equal(t, c.option, pages[0].status&optionBits, c.lines)
	}
}

func TestASubstituteDoesNotPushTextOffTheRow(t *testing.T) {
	text := strings.Repeat("x", 35)
	pages, _ := parse(t, "PN,10000\nOL,1,……"+text+"y  ")
	assert.Equal(t, "...."+text+"y", textOf(pages[0]))
}

func TestEnhancementsStopWhenTheirPacketsAreFull(t *testing.T) {
	file := "PN,10000\n"
	for row := 1; row <= 6; row++ {
		file += fmt.Sprintf("OL,%d,%s\n", row, strings.Repeat("ō", 40))
	}
	pages, warnings := parse(t, file)
	assert.Len(t, packetsOf(pages[0], enhancementRow), 15)
	assert.Equal(t, enhancementRow, pages[0].rows[0].row(), "they go before the text")
	// Of 195 triplets, five give a row and one ends the list.
	assert.Contains(t, warnings[0], "Level 1.5, and older decoders show 'o' (189 like this)")
	assert.Contains(t, warnings[1], `it is sent as "o" (51 like this)`)
}

func TestTheChecksumIsFilledIn(t *testing.T) {
	const want = "0D1B" // as vhs-teletext works it for these packets
	for _, file := range []string{page, strings.Replace(page, "FL,", "OL,27,@", 1)} {
		pages, _ := parse(t, file)
		assert.Equal(t, want, fmt.Sprintf("%X", packetsOf(pages[0], linksRow)[0][38:]))
	}
}

func TestPagesOfDataKeepTheirCoding(t *testing.T) {
	for settings, want := range map[string]string{
		"PF,6,3":     "\x5e\x02\x49\x5e\x15", // Hamming 8/4
		"OL,28,@v@@": "\x5e\x02\x49\x5e\x15",
		"PF,9,4":     "\x5e\x02\x49\x5e\x15\x15\x15\x15\x20",
		"PF,1,5":     "\x5e\x02\x49\x5e\x15",
		"PF,1,1":     "CABC",
		"PF,5,0":     "\x43\xc1\xc2\x43",
	} {
		pages, _ := parse(t, "PN,1FE00\n"+settings+"\nOL,1,CABC")
		assert.Equal(t, want, packetsOf(pages[0], 1)[0][:len(want)], settings)
	}
	pages, _ := parse(t, "PN,1FE00\nPF,2,2\nOL,1,@iD@Arr\nOL,26,@iD@Arr")
	assert.Equal(t, packetsOf(pages[0], enhancementRow), packetsOf(pages[0], 1))
	assert.Equal(t, uint32(26<<8), pages[0].subcode, "it gives the last packet")
}

func TestARegionIsSentWithTheDefaultColours(t *testing.T) {
	// This is how page editors write an X/28/0 that has only the Greek set, 0110 111.
	want, _ := parse(t, "PN,10000\nPS,8380\nOL,28,@@n}GpCu_@|w\x7fKpZA`UB_wLs_w}w\x7fw]\x7f_\x7f}_wM@@")
	got, _ := parse(t, "PN,10000\nPS,8380\nRE,6")
	assert.Equal(t, want, got)
}

func FuzzParseTTI(f *testing.F) {
	f.Add([]byte(page))
	f.Add([]byte("PN,100\nOL,26,@iD@\nOL,27,@\x1b"))
	f.Add([]byte("PN,100\nRE,4\nSC,80\nPF,1,5\nOL,1,ж é…\x83\nOL,28,@@@@"))
	f.Fuzz(func(t *testing.T, data []byte) {
		pages, err := parseTTI(textfile.Decode("f", data))
		if err != nil {
			assert.Regexp(t, `^f has `, err.Error())
		}
		for _, p := range pages {
			assert.Zero(t, p.subcode&^subcodeBits)
			assert.False(t, slices.ContainsFunc(p.rows, func(row Packet) bool { return !row.Addressed() }))
		}
	})
}
