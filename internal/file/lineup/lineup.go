// Package lineup finds what there is to play: the files in folders, and the entries of M3U lists.
package lineup

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Entry is one programme.
type Entry struct {
	// Name is a path, "-" for standard input, or what Remote is true of.
	Name string
	// Title is what a list calls it, if anything.
	Title string
	// Listed is set for an entry of a folder or a list.
	Listed bool
	// Doubtful is set for a file in a folder whose name does not say that it is media.
	Doubtful bool
	// Remote is set for a URL, a camera or a screen.
	Remote bool
	// Err is why a folder or a list could not be read.
	Err error
}

// Limit is the most entries. It is over an hour of video as a sequence of stills.
const Limit = 100_000

var errEmpty = errors.New("the folder or list has nothing to play; put pictures, videos or music in it")

// Expand returns the entries of some inputs, in order.
func Expand(inputs []string) ([]Entry, error) {
	var w walker
	for _, name := range inputs {
		before := len(w.entries)
		switch _, err := os.Lstat(name); {
		case err != nil && (isURL(name) || isCapture(name)) || isVideoDevice(name):
			w.entries = append(w.entries, Entry{Name: name, Remote: true})
		case name == "-":
			w.entries = append(w.entries, Entry{Name: name})
		default:
			w.add(Entry{Name: name}, nil)
		}
		if len(w.entries) == before && before <= Limit {
			w.entries = append(w.entries, Entry{Name: name, Err: errEmpty})
		}
	}
	if len(w.entries) > Limit {
		return nil, fmt.Errorf("the inputs are over the limit of %d; make a video of them", Limit)
	}
	return w.entries, nil
}

// MayBeSeveral reports whether some inputs are more than one file or source.
func MayBeSeveral(inputs []string) bool {
	if len(inputs) != 1 {
		return len(inputs) > 1
	}
	info, err := os.Stat(inputs[0])
	return err == nil && (info.IsDir() || hasExtension(inputs[0], listExtensions))
}

// Shuffle puts entries in an order that depends only on a seed and the round. A round does not
// begin with the entry that ended the one before, whose name is given.
func Shuffle(entries []Entry, seed uint64, round int64, last string) {
	random := rand.New(rand.NewPCG(seed, uint64(round)))
	random.Shuffle(len(entries), func(i, j int) { entries[i], entries[j] = entries[j], entries[i] })
	if len(entries) > 1 && entries[0].Name == last {
		other := 1 + random.IntN(len(entries)-1)
		entries[0], entries[other] = entries[other], entries[0]
	}
}

type walker struct {
	entries []Entry
	visits  int // of folders and lists
}

// add adds a file, or what a folder or a list holds. within is the folders and lists that it was found in.
func (w *walker) add(e Entry, within []fs.FileInfo) {
	info, err := os.Stat(e.Name)
	isList := err == nil && info.Mode().IsRegular() && hasExtension(e.Name, listExtensions)
	switch {
	case len(w.entries) > Limit:
		return
	case err == nil && e.Listed && !info.IsDir() && !info.Mode().IsRegular():
		e.Err = errors.New("it is a pipe or a device, which a list cannot name; give it as an input")
	case err != nil || !info.IsDir() && !isList:
	case slices.ContainsFunc(within, func(outer fs.FileInfo) bool { return os.SameFile(outer, info) }):
		return // it holds itself, so its entries have their turn anyway
	case w.visits >= Limit:
		e.Err = fmt.Errorf("there are over %d folders and lists; name fewer", Limit)
	default:
		w.visits++
		read := w.addFolder
		if isList {
			read = w.addList
		}
		if e.Err = read(e, append(slices.Clip(within), info)); e.Err == nil {
			return
		}
	}
	w.entries = append(w.entries, e)
}

func (w *walker) addFolder(folder Entry, within []fs.FileInfo) error {
	files, err := os.ReadDir(folder.Name)
	if err != nil {
		return fmt.Errorf("the folder cannot be read (%w); check its permissions", errors.Unwrap(err))
	}
	slices.SortFunc(files, func(a, b fs.DirEntry) int { return Compare(a.Name(), b.Name()) })
	for _, file := range files {
		name, kind := file.Name(), file.Type()
		e := Entry{Name: filepath.Join(folder.Name, name), Listed: true, Doubtful: !hasExtension(name, mediaExtensions)}
		if kind&fs.ModeSymlink != 0 {
			kind = 0 // a broken link is reported in its turn
			if info, err := os.Stat(e.Name); err == nil {
				kind = info.Mode().Type()
			}
		}
		switch {
		case strings.HasPrefix(name, ".") || strings.Contains(systemFolders, "/"+name+"/"):
		case kind.IsDir():
			w.add(e, within)
		case kind.IsRegular() && !hasExtension(name, otherExtensions+listExtensions):
			w.entries = append(w.entries, e)
		}
	}
	return nil
}

// A file with one of mediaExtensions has to play. One with otherExtensions is not tried.
const (
	mediaExtensions = " mp4 m4v mkv webm mov avi wmv flv mpg mpeg m2v ts m2ts mts vob ogv 3gp mxf dv y4m mjpeg" +
		" png jpg jpeg gif bmp tif tiff webp mp3 m4a aac ogg oga opus wma "
	otherExtensions = " txt md nfo log srt vtt ass ssa sub idx scc tti json xml toml yaml yml ini db url html pdf" +
		" zip gz cue pls part partial crdownload tmp bak ttf otf ttc svg ico sh torrent "
	listExtensions = " m3u m3u8 "
	systemFolders  = "/@eaDir/$RECYCLE.BIN/System Volume Information/lost+found/__MACOSX/"
)

func hasExtension(name, among string) bool {
	extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(name), "."))
	return extension != "" && slices.Contains(strings.Fields(among), extension)
}
