"""Running notebooks: once through papermill into a report, or live in Voilà and JupyterLab."""
