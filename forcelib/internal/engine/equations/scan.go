package equations

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"
)

// A field is one of the texts of a source.
type field struct{ name, text string }

// A token is a piece of a field's text.
type token struct {
	kind  kind
	text  string
	field *field
	at    int // the offset of its first byte
}

type kind int

const (
	symbol kind = iota // an operator, a bracket, or a character that means nothing
	number
	word
	end // of a statement
)

// A fault is an error in a source. The parser and the compiler panic with one, and [Compile] returns it.
type fault struct{ error }

// fail reports a fault at the token, with its line and column counted from 1.
func (t token) fail(format string, args ...any) {
	before := t.field.text[:t.at]
	lineStart := strings.LastIndexByte(before, '\n') + 1
	line, _, _ := strings.Cut(t.field.text[lineStart:], "\n")
	panic(fault{fmt.Errorf("%s: line %d, column %d: %s, in %.80q", t.field.name, 1+strings.Count(before, "\n"),
		1+utf8.RuneCountInString(before[lineStart:]), fmt.Sprintf(format, args...), strings.TrimSpace(line))})
}

// attempt runs f, and gives the fault that stopped it, if one did.
func attempt(f func()) (err error) {
	defer func() {
		switch stopped := recover().(type) {
		case nil:
		case fault:
			err = stopped.error
		default:
			panic(stopped)
		}
	}()
	f()
	return nil
}

const wordPattern = `[\pL_][\pL\p{Nd}_]*`

var (
	blank      = regexp.MustCompile(`^(?:[\t\v\f\r\x{85}\x{FEFF}\pZ]+|#.*|/\*.*?\*/)`)
	numberText = regexp.MustCompile(`^(?:0[xX][\da-fA-F_.]+[pP][-+]?\d+|` +
		`(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:[eE][-+]?[\d_]+)?)`)
	wordText   = regexp.MustCompile(`^` + wordPattern)
	symbolText = regexp.MustCompile(`^(?s:\*\*|//|&&|\|\||\.[*/^]|[-+*/<>=!~]=|.)`)
	definition = regexp.MustCompile(`d(` + wordPattern + `)\s*/\s*dt\s*=|(` + wordPattern + `)\s*=`)
)

// synonyms are MATLAB's spellings.
var synonyms = map[string]string{".*": "*", "./": "/", ".^": "^", "~=": "!=", "~": "!"}

// tokenAt is the first token from an offset on, and the offset that follows it.
func (f *field) tokenAt(at int) (t token, next int) {
	for skip := blank.FindString(f.text[at:]); skip != ""; skip = blank.FindString(f.text[at:]) {
		at += len(skip)
	}
	rest := f.text[at:]
	t = token{field: f, at: at}
	switch {
	case rest == "" || rest[0] == '\n' || rest[0] == ';':
		t.kind, t.text = end, rest[:min(1, len(rest))]
	case numberText.MatchString(rest):
		t.kind, t.text = number, numberText.FindString(rest)
	case wordText.MatchString(rest):
		t.kind, t.text = word, wordText.FindString(rest)
	default:
		t.text = symbolText.FindString(rest)
	}
	next = at + len(t.text)
	t.text = cmp.Or(synonyms[t.text], t.text)
	return t, next
}

// scan is the field's tokens, without comments and without the ends of lines inside brackets.
// The names are those that the model may define.
func (f *field) scan(names map[string]bool) (tokens []token) {
	var open []token // the brackets that are still to be closed
	for at := 0; ; {
		t, next := f.tokenAt(at)
		at = next
		if t.kind == end && t.text != "\n" && len(open) > 0 {
			open[len(open)-1].fail("this bracket is not closed")
		}
		switch t.text {
		case "":
			return append(tokens, t)
		case "(":
			open = append(open, t)
		case ")":
			open = open[:max(len(open)-1, 0)]
		case "\n":
			if len(open) > 0 {
				continue
			}
		case "//":
			if len(tokens) > 0 && endsOperand(tokens[len(tokens)-1]) && f.divisorAt(at, names) {
				t.fail("// could be a division or a comment: write floor(a/b), or start the comment with #")
			}
			comment, _, _ := strings.Cut(f.text[at:], "\n")
			at += len(comment)
			continue
		}
		tokens = append(tokens, t)
	}
}

func endsOperand(t token) bool { return t.kind == number || t.kind == word || t.text == ")" }

// divisorAt reports whether what follows a // reads as arithmetic on the model's names, and not as prose.
func (f *field) divisorAt(at int, names map[string]bool) bool {
	p := parser{names: names}
	for {
		t, next := f.tokenAt(at)
		if t.text == "//" {
			t.kind = end
		}
		p.tokens, at = append(p.tokens, t), next
		if t.kind == end {
			break
		}
	}
	err := attempt(func() { p.expression() })
	return err == nil && !p.strange && (p.peek().kind == end || p.sees(")", ","))
}

// namesIn is the names that equations may define. It looks into comments too, which a // may not have started.
func namesIn(equations string) map[string]bool {
	names := map[string]bool{"I": true, "pi": true}
	for _, match := range definition.FindAllStringSubmatch(equations, -1) {
		names[cmp.Or(match[1], match[2])] = true
	}
	return names
}
