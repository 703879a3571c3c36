// Reads a JSON array of PodGroups and Queues, decodes each strictly into Volcano's own Go types, and prints them
// encoded again. Volcano itself does not run in the test cluster, so this is what checks the shape of its objects.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	// Unlike encoding/json, it minds the case of field names, as the API server does.
	kubejson "sigs.k8s.io/json"
	"volcano.sh/apis/pkg/apis/scheduling/v1beta1"
)

func main() {
	if err := reencodeAll(os.Stdin, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func reencodeAll(in io.Reader, out io.Writer) error {
	input, err := io.ReadAll(in)
	if err != nil {
		return err
	}
	var documents []json.RawMessage
	if err := json.Unmarshal(input, &documents); err != nil || documents == nil {
		return errors.Join(errors.New("the input is not a JSON array"), err)
	}
	objects := make([]any, len(documents))
	for index, document := range documents {
		if objects[index], err = decode(document); err != nil {
			return fmt.Errorf("object %d: %w", index, err)
		}
	}
	return json.NewEncoder(out).Encode(objects)
}

func decode(document []byte) (any, error) {
	var header metav1.TypeMeta
	if err := kubejson.UnmarshalCaseSensitivePreserveInts(document, &header); err != nil {
		return nil, err
	}
	var object any
	switch header.GroupVersionKind() {
	case v1beta1.SchemeGroupVersion.WithKind("PodGroup"):
		object = &v1beta1.PodGroup{}
	case v1beta1.SchemeGroupVersion.WithKind("Queue"):
		object = &v1beta1.Queue{}
	default:
		return nil, fmt.Errorf("kind %q of %q is not a PodGroup or Queue of %s",
			header.Kind, header.APIVersion, v1beta1.SchemeGroupVersion)
	}
	refusedFields, err := kubejson.UnmarshalStrict(document, object)
	return object, errors.Join(append(refusedFields, err)...)
}
