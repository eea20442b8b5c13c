import { defineServer } from 'mcp-drawbridge';
import { addComment, createIssue, getIssue, searchIssues } from './issues.ts';
import { listRepos, readFile } from './repositories.ts';

export default defineServer({
  name: 'github',
  version: '1.0.0',
  tools: [listRepos, readFile, searchIssues, getIssue, createIssue, addComment],
});
