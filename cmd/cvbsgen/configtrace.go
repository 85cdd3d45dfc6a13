package main

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cvbsgen/cvbsgen/standard"
)

// tracedError is an error whose message also says which lines of a file it concerns.
type tracedError struct {
	error
	origin string
}

func (e tracedError) Unwrap() error { return e.error }

func (e tracedError) Error() string {
	cause, remedy, hasRemedy := strings.Cut(e.error.Error(), "\n")
	cause = strings.TrimSuffix(cause, ".") + " (" + e.origin + ")"
	if hasRemedy {
		return cause + ".\n" + remedy
	}
	return cause
}

// trace adds to an error the lines that set the flags which it mentions. The commands check their flags without
// knowing of files, so the message is all that there is to go by. What is added is true even if it is beside the point.
func (c *configuration) trace(err error) error {
	if err == nil || len(c.applied) == 0 {
		return err
	}
	err = withAdvice(err)
	cause, _, _ := strings.Cut(err.Error(), "\n")
	for _, text := range []string{cause, err.Error()} {
		var origins []string
		for _, key := range c.applied {
			if slices.ContainsFunc(key.mentions(isUsage(err)), func(word string) bool { return hasWord(text, word) }) {
				origins = append(origins, key.Position()+" sets "+key.flag.Name)
			}
		}
		if origins != nil {
			return tracedError{err, strings.Join(origins, ", ")}
		}
	}
	if isUsage(err) {
		return tracedError{err, "with the settings in " + strings.Join(c.paths, " and ")}
	}
	return err
}

// mentions returns the words by which a message may refer to a key. A run that has begun fails for many reasons
// besides its flags, so there only the flag's name and its paths and device count.
func (k configKey) mentions(isUsage bool) []string {
	words := []string{"--" + k.flag.Name}
	if isUsage {
		words = append(words, k.flag.Name, strings.ReplaceAll(k.flag.Name, "-", " "))
	}
	for _, value := range k.Values {
		if isUsage {
			words = append(words, valueMentions(value)...)
		} else if isPath(k.flag, value) || k.flag.Name == "device" {
			words = append(words, value)
		}
	}
	return words
}

// valueMentions returns a value, the names within it, and its spellings as a number and as a frequency.
func valueMentions(value string) []string {
	words := []string{value, strconv.Quote(value)}
	for item := range strings.SplitSeq(value, ",") {
		if end := strings.IndexAny(item, "=:"); end >= 0 {
			item = item[:end]
		}
		words = append(words, strings.TrimSpace(item))
	}
	if number, err := strconv.ParseFloat(value, 64); err == nil {
		words = append(words, strconv.FormatFloat(number, 'g', -1, 64))
	}
	if rate, err := standard.ParseRate(strings.TrimPrefix(value, "-")); err == nil {
		words = append(words, rate.Hertz().String(), "-"+rate.Hertz().String())
	}
	return words
}

// hasWord reports whether text has a word that is not part of a longer name or number.
func hasWord(text, word string) bool {
	found, _ := regexp.MatchString(`(?i)(^|[^\w.-])`+regexp.QuoteMeta(word)+`($|[^\w.-]|\.($|\s))`, text)
	return word != "" && found
}
