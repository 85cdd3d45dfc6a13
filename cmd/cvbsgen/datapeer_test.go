package main

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

const (
	// The enhancement in row 26 moves to row 1, and puts an e with an acute accent in column 1.
	pages = "DE,three pages\r\nPN,10000\r\nPS,8000\r\nOL,1,Hello, teletext\r\nOL,3,Price #5\r\n" +
		"OL,24,\x1bARed \x1bBGreen \x1bCYellow \x1bFCyan\r\nFL,101,234,899,450,8FF,100\r\n" +
		"PN,23401\r\nSC,0001\r\nCT,1,C\r\nOL,2,First\r\nPN,23402\r\nSC,0002\r\nOL,2,Second\r\n" +
		"PN,88800\r\nSC,0000\r\nOL,1,Xe\r\nOL,26,@iD@Arr\x7f\x7f\x7f\r\n"
	subtitles = "1\n00:00:01,000 --> 00:00:02,000\nHello, <i>wide</i> world\nÇa va? ♪\n\n" +
		"2\n00:00:02,500 --> 00:00:02,800\n{\\an8}Top\n"
	hello = "Scenarist_SCC V1.0\n\n00:00:00;02\t9420 9420 94ae 94ae 9470 9470 c845 4c4c 4f80 942f 942f\n\n" +
		"00:00:00;20\t942c 942c\n"

	// forPeers is a format in which every line has a whole number of samples.
	forPeers = " -r 27M -t u8 -o data.raw"
)

// withZVBI moves to a new folder, and returns a function that reads data.raw there with libzvbi.
func withZVBI(t *testing.T) func(lines string, level ...string) string {
	testkit.Need(t, "gcc", "pkg-config")
	if testkit.Command(t, "pkg-config", "--exists", "zvbi-0.2").Run() != nil {
		testkit.Lacks(t, "the headers of libzvbi are not installed")
	}
	program := filepath.Join(t.TempDir(), "zvbi")
	testkit.Run(t, "gcc", "-o", program, "testdata/zvbi.c", "-lzvbi")
	inTempDir(t)
	return func(lines string, level ...string) string {
		return string(testkit.Run(t, program, append([]string{lines, "data.raw"}, level...)...))
	}
}

func matches(pattern, text string) (groups []string) {
	for _, m := range regexp.MustCompile("(?m)"+pattern).FindAllStringSubmatch(text, -1) {
		groups = append(groups, m[1])
	}
	return groups
}

// packets returns t42 packets of row 1, with arbitrary text.
func packets(n int) (t42 []byte) {
	random := rand.New(rand.NewPCG(1, 2))
	for range n {
		t42 = append(t42, 0xC7, 0x15)
		for range 40 {
			t42 = append(t42, byte(random.Uint32()))
		}
	}
	return t42
}

func TestLibzvbiReadsTeletextPages(t *testing.T) {
	zvbi := withZVBI(t)
	write(t, "a.tti", []byte(pages))
	for _, std := range []string{"pal", "secam"} {
		must(t, "generate -n 30 --teletext a.tti --teletext-clock 23:59:59 --vitc --vits --wss 4:3 -s "+std+forPeers)
		found := strings.Join(matches(`^(page.*\n)`, zvbi("625")), "")
		assert.Regexp(t, `page 100.0 links 101 234 899 450 0\|.* 23:59:59 1\|Hello, teletext `+
			`3\|Price £5 24\| Red  Green  Yellow  Cyan\n`, found, std)
		assert.Regexp(t, `page 100.0 .* 00:00:00 1\|`, found, std)
		assert.Equal(t, []string{"First", "Second", "First", "Second"}, matches(`^page 234.* 2\|(.*)`, found)[:4], std)
		assert.Regexp(t, `page 888.0 .* 1\|Xé\n`, found, std)
	}
}

// shownRows sends each text as a page, and returns the rows that libzvbi shows of each, joined by |.
func shownRows(t *testing.T, zvbi func(string, ...string) string, pages []string, level ...string) (shown []string) {
	var tti string
	for i, page := range pages {
		tti += fmt.Sprintf("PN,%d00\nPS,8000\nRE,0\n%s\n", 100+i, page)
	}
	write(t, "a.tti", []byte(tti))
	must(t, fmt.Sprintf("generate -q -n %d --teletext a.tti", len(pages)+2)+forPeers)
	found := zvbi("625", level...)
	for i := range pages {
		rows := matches(fmt.Sprintf(`^page %d.*? \d\d:\d\d:\d\d \d+\|(.*)`, 100+i), found)
		require.NotEmpty(t, rows, pages[i])
		shown = append(shown, regexp.MustCompile(` \d+\|`).ReplaceAllString(rows[0], "|"))
	}
	return shown
}

func TestLibzvbiShowsTextAsItWasWritten(t *testing.T) {
	zvbi := withZVBI(t)
	var pages, want []string
	for _, text := range []string{
		"café", "Grüße aus Köln, §3: ÄÖÜ 20°", "Où êtes-vous, garçon? Noël à l'île", "¿Qué tal, niño? ¡Sí, está aquí!",
		"Perché così? Città, più, però", "Åsa äter smörgås på ÖN", "Příliš žluťoučký kůň úpěl ďábelské ódy",
		"Zażółć gęślą jaźń, Łódź", "Şu çığ İstanbul'da", "Blåbærsyltetøj, Þór, Œuvre",
		"£5 ½ ← © 2° ± µ ♪", "über grün größer: a@b.de $5 £4",
	} {
		pages, want = append(pages, "OL,1,"+text+"\nOL,24,"+text), append(want, text+"|"+text)
	}
	for page, shown := range map[string]string{
		"OL,1,It’s 5 – ok…":                    "It's 5 - ok...",
		"OL,1,“cafe\u0301” 5€\u00a0漢 ș":        `"café" 5EUR ? ş`,
		"OL,1,#1 [x] über grün größer":         "£1 ←x→ über grün größer", // the codes keep their English look
		"PS,8200\nOL,1,{|} äöü é":              "äöü äöü é",
		"PS,8080\nOL,1,#@ ü":                   "éà ü",
		"OL,1,…\x1bAé\x1bBê ñ ß\nOL,2,Ø":       "... é ê ñ ß|Ø",
		"OL,1,Xe ō\nOL,26,@iD@Arr\x7f\x7f\x7f": "Xé o",
	} {
		pages, want = append(pages, page), append(want, shown)
	}
	assert.Equal(t, want, shownRows(t, zvbi, pages))
}

// libzvbi shows the codes of each set, and must show the same when its characters are sent back.
func TestLibzvbiAgreesOnEachCharacterSet(t *testing.T) {
	zvbi := withZVBI(t)
	const national = "#$@[\\]^_`{|}~"
	const upper, lower = "@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_", "`abcdefghijklmnopqrstuvwxyz{|}~"
	// libzvbi has other code points for these glyphs.
	same := strings.NewReplacer("Ƶ", "Ż", "\ue800", "₺", "Ð", "Đ", "ð", "đ", "Ǎ", "Ă", "ǎ", "ă", "Í", "Î", "ȩ", "ę",
		"Ѝ", "Й", "ѝ", "й", "чï", "чї", "\u0374", "\u02b9")
	var pages []string
	const sets = "0,000 0,200 0,100 0,300 0,080 0,280 0,180 1,000 2,180 3,280 3,380 4,100 4,300"
	for _, set := range strings.Fields(sets) {
		pages = append(pages, fmt.Sprintf("RE,%s\nPS,8%s\nOL,1,%s", set[:1], set[2:], national))
	}
	for _, set := range strings.Fields("4,000 4,080 4,280 6,380") {
		for _, codes := range []string{upper, lower + "&<>"} {
			pages = append(pages, fmt.Sprintf("RE,%s\nPS,8%s\nOL,1,%s", set[:1], set[2:], codes))
		}
	}
	want := shownRows(t, zvbi, pages, "2.5")
	assert.Len(t, slices.Compact(slices.Sorted(slices.Values(want))), len(pages), "each set has its own look")

	for i, page := range pages {
		settings, _, _ := strings.Cut(page, "OL,")
		// An enhancement of the page's own keeps ours from hiding a wrong entry. ASCII would be taken for a code.
		want[i] = strings.Map(func(r rune) rune { return max(r, '\u00a0') }, want[i]) + "."
		pages[i] = settings + "OL,26,@\x7f\x7f\x7f\nOL,1," + same.Replace(want[i])
		want[i] = strings.ReplaceAll(want[i], "\u00a0", " ")
	}
	assert.Equal(t, want, shownRows(t, zvbi, pages, "2.5"))
}

func TestLibzvbiShowsOtherAlphabets(t *testing.T) {
	zvbi := withZVBI(t)
	texts := []string{"Съешь же этих мягких булок, BBC", "Їжак і ґанок є", "Ђорђе, љубав, Џеп", "Καλημέρα «κόσμε»"}
	var pages []string
	for _, text := range texts {
		pages = append(pages, "OL,1,"+text)
	}
	texts[1] = "Їжак і ганок є"
	assert.Equal(t, texts, shownRows(t, zvbi, pages, "2.5"))
}

// pageSums returns the checksum that the first page of a recording carries, and the one that the shift
// register of EN 300 706 §9.6.1 gives for its packets.
func pageSums(t *testing.T, t42 []byte) (carried, computed []byte) {
	rows := map[int][]byte{}
	for p := range slices.Chunk(t42, 42) {
		data := func(b byte) int { return int(b>>1&1 | b>>2&2 | b>>3&4 | b>>4&8) }
		row := (data(p[0]) | data(p[1])<<4) >> 3
		if rows[row] == nil && (row > 0 || data(p[2]) != 0xF) && (row == 0 || rows[0] != nil) {
			rows[row] = p[2:]
		}
	}
	require.NotNil(t, rows[27])
	text := slices.Clone(rows[0][8:32])
	for row := 1; row <= 25; row++ {
		text = append(text, (string(rows[row]) + strings.Repeat(" ", 40))[:40]...)
	}
	var stage [17]byte
	for _, b := range text {
		for bit := 7; bit >= 0; bit-- {
			stage[0] = b>>bit&1 ^ stage[7] ^ stage[9] ^ stage[12] ^ stage[16]
			copy(stage[1:], stage[:16])
		}
	}
	computed = make([]byte, 2)
	for i := range 16 {
		computed[i/8] = computed[i/8]<<1 | stage[16-i]
	}
	return rows[27][38:], computed
}

func TestThePageChecksumIsWorkedAsHackTVWorksIt(t *testing.T) {
	inTempDir(t)
	write(t, "a.tti", []byte("PN,10000\r\nPS,8000\r\nOL,1,Hello\r\nOL,24,\x1bAred\r\nFL,101,102,103,104,8FF,100\r\n"))
	volts := testkit.HackTV(t, "pal", 16_000_000, "--teletext", "a.tti")
	write(t, "peer.raw", pcm.NewPacker(pcm.F32, pcm.Volts, pcm.Scale{CodesPerVolt: 1}).Append(nil, volts))
	must(t, "generate -n 3 --teletext a.tti -o ours.wav")
	for _, input := range []string{"peer.raw -t f32 -r 16M", "ours.wav"} {
		carried, computed := pageSums(t, must(t, "decode -q --teletext - "+input))
		assert.Equal(t, computed, carried, input)
	}
}

func TestLibzvbiReadsEveryBitOfT42(t *testing.T) {
	zvbi := withZVBI(t)
	sent := packets(3 * 32)
	write(t, "a.t42", sent)
	must(t, "generate -n 3 --teletext a.t42"+forPeers)
	assert.Equal(t, hex.EncodeToString(sent), strings.Join(matches(`^line \d+ (\w+)`, zvbi("625")), ""))

	must(t, "generate -n 1 --teletext a.t42 --teletext-lines 9-10,22"+forPeers)
	assert.Equal(t, []string{"9", "10", "22", "322", "323", "335"}, matches(`^line (\d+)`, zvbi("625")))
}

func TestLibzvbiReadsTheShapeOfThePicture(t *testing.T) {
	zvbi := withZVBI(t)
	for name, width := range map[string]int{"normal": 48, "between": 56, "wide": 64, "scope": 84} {
		write(t, name+".y4m", testkit.Video{
			Width: width, Height: 36, Frames: 8, Tags: "F25:1 Cmono", Code: func(_, _, _, _ int) int { return 200 },
		}.Bytes())
	}
	// The bits, and the lines of a field that libzvbi takes them to leave for the picture.
	for flags, want := range map[string][2]string{
		"--wss auto normal.y4m":             {"0800", "23-310 1.00"},
		"--wss auto between.y4m":            {"0100", "41-292 1.00"},
		"--wss auto wide.y4m":               {"0b00", "59-273 1.00"},
		"--wss auto scope.y4m":              {"0d00", "59-273 1.00"},
		"--wss auto wide.y4m --fit cover":   {"0800", "23-310 1.00"},
		"--wss auto wide.y4m --fit stretch": {"0700", "23-310 0.75"},
		"--wss 16:9 wide.y4m":               {"0700", "23-310 0.75"},
		"--wss 16:9 -p testcard":            {"0700", "23-310 0.75"},
		"--wss 16:9-top -q":                 {"0400", "23-237 1.00"},
	} {
		must(t, "generate -n 8 "+flags+forPeers)
		found := zvbi("625")
		assert.Equal(t, slices.Repeat(want[:1], 8), matches(`^line 23 (\w+)`, found), flags)
		assert.Equal(t, want[1:], matches(`^aspect (.*)`, found), flags)
	}
}

// ffmpegReads returns a key of the metadata that a filter gives each frame of data.raw.
func ffmpegReads(t *testing.T, size, filter, key string) []string {
	printed := testkit.FFmpeg(t, "-f", "rawvideo", "-pix_fmt", "gray", "-s", size, "-i", "data.raw",
		"-vf", "crop=1440:40:256:0,scale=720:40,"+filter+",metadata=print:file=-", "-f", "null", "-")
	return matches(`^lavfi\.`+key+`=(.*)`, string(printed))
}

func TestFFmpegReadsTheTimeCode(t *testing.T) {
	inTempDir(t)
	for _, c := range []struct{ flags, size, want string }{
		{"--vitc=23:59:59:23", "1728x625", "23:59:59:23 23:59:59:24 00:00:00:00"},
		{"--vitc=12:34:56:00 --start-frame 37 -s secam", "1728x625", "12:34:57:12 12:34:57:13 12:34:57:14"},
		{"--vitc=00:00:59;28 -s ntsc", "1716x525", "00:00:59;28 00:00:59;29 00:01:00;02"},
		{"--vitc=00:00:59:28 -s ntsc", "1716x525", "00:00:59:28 00:00:59:29 00:01:00:00"},
		{"--vitc --start-frame 17981 -s pal-m", "1716x525", "00:09:59;29 00:10:00;00 00:10:00;01"},
	} {
		must(t, "generate -n 3 "+c.flags+forPeers)
		got := ffmpegReads(t, c.size, "readvitc=thr_b=0.35", "readvitc.tc_str")
		assert.Equal(t, strings.Fields(c.want), got, c.flags)
	}
}

func TestCaptionsAreReadByFFmpegAndLibzvbi(t *testing.T) {
	zvbi := withZVBI(t)
	write(t, "a.scc", []byte(hello))
	must(t, "generate -s ntsc -n 22 --captions a.scc"+forPeers)
	want := strings.Fields("8080 8080 9420 9420 94AE 94AE 9470 9470 C845 4C4C 4F80 942F 942F" +
		strings.Repeat(" 8080", 7) + " 942C 942C")
	pairs := strings.Join(ffmpegReads(t, "1716x525", "readeia608", "readeia608.0.cc"), " ")
	assert.Equal(t, want, strings.Fields(strings.ReplaceAll(pairs, "0x", "")))
	assert.Contains(t, zvbi("525"), "caption 11 14| HELLO\n")

	write(t, "a.srt", []byte(subtitles))
	must(t, "generate -s ntsc -n 86 --captions a.srt"+forPeers)
	found := zvbi("525")
	// libzvbi lacks the extended characters, and so shows what is sent to stand in for them.
	assert.Regexp(t,
		`caption 30 13\| +Hello, wide world 14\| +Ca va\? ♪\ncaption 60\ncaption 75 0\| +Top\ncaption 84\n$`,
		strings.Join(matches(`^(caption.*\n)`, found), ""))

	pairs = strings.Join(matches(`^line 21 (\w+)`, found), " ")
	write(t, "read.scc", fmt.Appendf(nil, "Scenarist_SCC V1.0\n\n00:00:00;00\t%s\n", pairs))
	assert.Regexp(t, `(?s)Hello, ?<i> ?wide ?</i> ?world.*Ça va\? ♪`,
		string(testkit.FFmpeg(t, "-i", "read.scc", "-f", "srt", "-")))
}

func TestDecodeExtractsTheDataOfHackTV(t *testing.T) {
	inTempDir(t)
	write(t, "a.tti", []byte("PN,10000\r\nSC,0000\r\nPS,8000\r\nOL,1,Hello from the peer\r\nOL,2,\x1bAred\r\n"))
	for _, rate := range []int{13_500_000, 16_000_000, 20_000_000} {
		volts := testkit.HackTV(t, "pal", rate, "--teletext", "a.tti", "--wss", "16:9")
		write(t, "peer.raw", pcm.NewPacker(pcm.F32, pcm.Volts, pcm.Scale{CodesPerVolt: 1}).Append(nil, volts))
		r := try(nil, fmt.Sprintf("decode peer.raw -t f32 -r %d --wss - --teletext found.tti", rate))
		require.Equal(t, exitSuccess, r.code, r.errors)
		assert.Regexp(t, `^\d\t16:9\t1110\d{10}\n$`, string(r.out))
		rows := fmt.Appendf(nil, "OL,1,%-40s\r\nOL,2,%-41s\r\n", "Hello from the peer", "\x1bAred")
		assert.True(t, bytes.Contains(read(t, "found.tti"), rows), rate)
	}
}
