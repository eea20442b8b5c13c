import { defineServer } from 'mcp-drawbridge';
import { readPage, searchPages } from './confluence.ts';
import { addComment, createIssue, getIssue, searchIssues } from './jira.ts';

export default defineServer({
  name: 'atlassian',
  version: '1.0.0',
  tools: [searchIssues, getIssue, createIssue, addComment, searchPages, readPage],
});
