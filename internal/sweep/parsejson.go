package sweep

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"
)

var (
	jsonComment   = regexp.MustCompile(`"(?:[^"\\\n]|\\.)*"|//.*|/\*(?s:.*?)(?:\*/|\z)`)
	trailingComma = regexp.MustCompile(`"(?:[^"\\\n]|\\.)*"|,\s*[\]}]`)
)

// strictJSON removes the comments and trailing commas that editors allow, and keeps the lines.
func strictJSON(source string) string {
	if start := strings.TrimSpace(source); !strings.HasPrefix(start, "{") && !strings.HasPrefix(start, "/*") {
		return source
	}
	source = jsonComment.ReplaceAllStringFunc(source, func(match string) string {
		if match[0] == '"' {
			return match
		}
		return strings.Repeat("\n", strings.Count(match, "\n"))
	})
	return trailingComma.ReplaceAllStringFunc(source, func(match string) string { return strings.TrimPrefix(match, ",") })
}

// jsonParser builds nodes from valid JSON, some of whose escapes YAML refuses.
type jsonParser struct {
	*json.Decoder
	source       string
	offset, line int
}

func parseJSON(source string) (yaml.Node, error) {
	return (&jsonParser{Decoder: json.NewDecoder(strings.NewReader(source)), source: source, line: 1}).value(0)
}

func (p *jsonParser) value(depth int) (yaml.Node, error) {
	p.UseNumber()
	token, err := p.Token()
	if err != nil {
		return yaml.Node{}, err
	}
	end := int(p.InputOffset())
	p.line, p.offset = p.line+strings.Count(p.source[p.offset:end], "\n"), end
	switch token := token.(type) {
	case json.Delim:
		return p.collection(token, depth)
	case string:
		return *textNode(token, p.line), nil
	case nil:
		return yaml.Node{Kind: yaml.ScalarNode, Value: "null", Line: p.line}, nil
	default:
		return yaml.Node{Kind: yaml.ScalarNode, Value: fmt.Sprint(token), Line: p.line}, nil
	}
}

func (p *jsonParser) collection(opening json.Delim, depth int) (yaml.Node, error) {
	node := yaml.Node{Kind: yaml.SequenceNode, Line: p.line}
	if opening == '{' {
		node.Kind = yaml.MappingNode
	}
	if depth > maxNesting {
		return node, errNesting
	}
	for p.More() {
		child, err := p.value(depth + 1)
		if err != nil {
			return node, err
		}
		node.Content = append(node.Content, &child)
	}
	_, err := p.Token()
	return node, err
}
