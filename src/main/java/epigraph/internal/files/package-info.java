/**
 * Reads users' CSV and TSV files into labels and arrays, which {@code epigraph.data} wraps. {@code
 * TextDecoder} finds the encoding, {@code DelimitedText} the separator and {@code FileTable} the
 * header and the data. One reader for each kind of value then picks its columns.
 */
package epigraph.internal.files;
