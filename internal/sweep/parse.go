package sweep

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"go.yaml.in/yaml/v3"

	"github.com/richardson/richardson/internal/text"
)

// Limits on a spec file.
const (
	maxSpecBytes = 8 << 20
	maxNesting   = 32
)

// Read reads a spec in YAML, JSON or TOML, as its extension says.
func Read(path string) (*Document, error) {
	file, err := text.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return Parse(path, file.Reader)
}

// Parse is Read for a file that is already open.
func Parse(path string, r *bufio.Reader) (*Document, error) {
	source, err := readText(r)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	d := &Document{path: path}
	switch extension := strings.ToLower(filepath.Ext(path)); {
	case extension == ".toml":
		err = parseTOML(source, &d.root)
	case json.Valid([]byte(source)):
		d.root, err = (&jsonParser{Decoder: json.NewDecoder(strings.NewReader(source)), source: source, line: 1}).value(0)
	default: // also JSON with trailing commas
		err = parseYAML(source, &d.root)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w; correct the spec, or pass a data file with --data", path, err)
	}
	if d.root.Kind != yaml.MappingNode && d.root.Kind != 0 {
		return nil, fmt.Errorf("%s: a spec holds keys such as data and method; if this is a data file, pass it with --data", path)
	}
	return d, nil
}

func readText(r *bufio.Reader) (string, error) {
	lines, err := text.NewLines(r)
	if err != nil {
		return "", err
	}
	var source strings.Builder
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		// Editors and web pages indent with tabs and no-break spaces; YAML allows neither.
		content := strings.TrimLeft(line, " \t\u00a0")
		if !strings.HasPrefix(content, "//") { // a comment, in JSON as editors allow it
			source.WriteString(indentation.Replace(line[:len(line)-len(content)]) + strings.ReplaceAll(content, ":\u00a0", ": "))
		}
		source.WriteByte('\n')
		if source.Len() > maxSpecBytes {
			return "", fmt.Errorf("a spec is limited to %d MiB; if this is a data file, pass it with --data", maxSpecBytes>>20)
		}
	}
	return source.String(), lines.Err()
}

var indentation = strings.NewReplacer("\t", "    ", "\u00a0", " ")

func parseYAML(source string, root *yaml.Node) error {
	decoder := yaml.NewDecoder(strings.NewReader(source))
	for {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case len(document.Content) == 0 || document.Content[0].ShortTag() == "!!null":
		case root.Kind != 0:
			return fmt.Errorf("line %d starts a second document, and a file holds one sweep", document.Line)
		default:
			*root = *document.Content[0]
		}
	}
}

// parseTOML gives nodes without line numbers; errors then name the key alone.
func parseTOML(source string, root *yaml.Node) error {
	var tree any
	err := toml.Unmarshal([]byte(source), &tree)
	if syntax, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := syntax.Position()
		return fmt.Errorf("line %d: %w", line, err)
	}
	if err != nil {
		return err
	}
	if tooDeep(tree, 0) {
		return errNesting
	}
	if err := root.Encode(tree); err != nil {
		return err
	}
	forgetLines(root)
	return nil
}

var errNesting = fmt.Errorf("values are nested more than %d deep", maxNesting)

func tooDeep(tree any, depth int) bool {
	deep := depth > maxNesting
	switch branch := tree.(type) {
	case map[string]any:
		for _, child := range branch {
			deep = deep || tooDeep(child, depth+1)
		}
	case []any:
		for _, child := range branch {
			deep = deep || tooDeep(child, depth+1)
		}
	}
	return deep
}

func forgetLines(node *yaml.Node) {
	node.Line = 0
	for _, child := range node.Content {
		forgetLines(child)
	}
}

func textNode(value string, line int) *yaml.Node {
	return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: value, Line: line}
}
