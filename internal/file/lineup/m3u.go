package lineup

import (
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/file/textfile"
)

// titleLine has a duration, attributes whose values may have commas, and the title.
var titleLine = regexp.MustCompile(`(?i)^#EXTINF:(?:[^,"]|"[^"]*")*,\s*(.*)`)

// addList adds the entries of an M3U list. A list may come from anywhere, so an entry is either a URL
// of the network or a file: never standard input, a camera, a screen or another protocol of ffmpeg's.
func (w *walker) addList(list Entry, within []fs.FileInfo) error {
	const largest = 64 << 20
	file, err := textfile.ReadUpTo(list.Name, largest)
	if err != nil {
		return err
	}
	if strings.Contains(file.Text(), "#EXT-X-TARGETDURATION") || strings.Contains(file.Text(), "#EXT-X-STREAM-INF") {
		w.entries = append(w.entries, list) // HLS is one programme, in pieces
		return nil
	}
	var title string
	for _, line := range file.Lines() {
		switch line = strings.TrimSpace(line); {
		case titleLine.MatchString(line):
			title = titleLine.FindStringSubmatch(line)[1]
			continue
		case textfile.Blank(line) || line[0] == '#':
			continue
		case isURL(line):
			w.entries = append(w.entries, Entry{Name: line, Title: title, Listed: true, Remote: true})
		default:
			w.add(Entry{Name: pathOf(line, filepath.Dir(list.Name)), Title: title, Listed: true}, within)
		}
		title = ""
	}
	return nil
}

// pathOf returns the file that an entry names. Players write backslashes, quotes and URL escapes.
func pathOf(entry, folder string) string {
	if u, err := url.Parse(entry); err == nil && u.Scheme == "file" && u.Path != "" {
		entry = u.Path
		if filepath.VolumeName(entry[1:]) != "" {
			entry = entry[1:]
		}
	}
	inFolder := func(path string) string {
		if filepath.IsAbs(path) {
			return path
		}
		if path = filepath.Join(folder, path); path == "-" {
			return "." + string(filepath.Separator) + path
		}
		return path
	}
	unescaped, _ := url.PathUnescape(entry) // or else empty
	for _, spelling := range []string{entry, strings.ReplaceAll(strings.Trim(entry, `"`), `\`, "/"), unescaped} {
		if _, err := os.Stat(inFolder(spelling)); spelling != "" && err == nil {
			return inFolder(spelling)
		}
	}
	return inFolder(entry)
}
