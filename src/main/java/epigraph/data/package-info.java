/**
 * Populations, contact matrices and observed series from users' files, and tables saved as CSV. A
 * null argument throws an {@link epigraph.error.EpigraphException}.
 */
package epigraph.data;
