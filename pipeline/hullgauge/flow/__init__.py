"""The jobs that commands and DAG tasks call. Each joins the stages up, and none does a stage's work."""
